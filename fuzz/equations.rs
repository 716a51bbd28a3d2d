//! Any text is read or refused, and one that is read can take its first step.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(mut scenario) = insectarium::Scenario::from_equations(text) {
        scenario.warnings();
        let _ = scenario.set("duration", 1e-9).and_then(|scenario| scenario.results());
    }
});
