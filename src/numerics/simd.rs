//! Chooses vector instructions at run time.

use std::sync::LazyLock;

static INSTRUCTIONS: LazyLock<pulp::Arch> = LazyLock::new(|| {
    let is_set = |variable| std::env::var_os(variable).is_some();
    match pulp::Arch::new() {
        _ if is_set("INSECTARIUM_BASELINE_CPU") => pulp::Arch::Scalar,
        #[cfg(target_arch = "x86_64")]
        pulp::Arch::V4(widest) if is_set("INSECTARIUM_NO_AVX512") => pulp::Arch::V3(*widest),
        widest => widest,
    }
});

/// Runs `work` compiled for the widest instructions this processor has. Only code that is inlined
/// into `work` gains. Rust neither fuses nor reorders float operations, so the results are the same
/// bits.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    INSTRUCTIONS.dispatch(work)
}

/// The same, for work that names its vector operations itself, where the compiler cannot be relied
/// on to find them.
pub fn with_vectors<Work: pulp::WithSimd>(work: Work) -> Work::Output {
    INSTRUCTIONS.dispatch(work)
}

/// All ones if it holds, and otherwise all zeros.
#[inline(always)]
pub fn mask(holds: bool) -> u64 {
    u64::from(holds).wrapping_neg()
}

/// By bits, since the compiler would turn an `if` into a branch around the work for `chosen`.
#[inline(always)]
pub fn choose(mask: u64, chosen: f64, otherwise: f64) -> f64 {
    f64::from_bits((chosen.to_bits() & mask) | (otherwise.to_bits() & !mask))
}
