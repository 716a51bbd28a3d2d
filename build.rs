//! The presets are embedded, so a new or changed one must rebuild the program.

fn main() {
    println!("cargo::rerun-if-changed=presets");
}
