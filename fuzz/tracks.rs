//! Any bytes are measured as tracks or refused.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    insectarium::measure_bytes(bytes);
});
