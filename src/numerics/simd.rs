//! Chooses vector instructions at run time.

use std::sync::LazyLock;

static INSTRUCTIONS: LazyLock<pulp::Arch> = LazyLock::new(|| {
    if std::env::var_os("INSECTARIUM_BASELINE_CPU").is_some() { pulp::Arch::Scalar } else { pulp::Arch::new() }
});

/// Runs `work` compiled for the widest instructions this processor has. Only code that is inlined into
/// `work` gains. Rust neither fuses nor reorders float operations, so the results are the same bits.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    INSTRUCTIONS.dispatch(work)
}

/// The same, for work that names its vector operations itself, where the compiler cannot be relied on to find them.
pub fn with_vectors<Work: pulp::WithSimd>(work: Work) -> Work::Output {
    INSTRUCTIONS.dispatch(work)
}
