//! Words for a command line.

/// Double quotes suit every shell, unless one would act on something between them.
pub fn quoted_for_shell(word: &str) -> String {
    let (active, apostrophe) = if cfg!(windows) { ("$`", "''") } else { ("$`\"\\!", r"'\''") };
    if word.contains(|character| active.contains(character)) {
        format!("'{}'", word.replace('\'', apostrophe))
    } else {
        format!("\"{word}\"")
    }
}

#[cfg(all(test, unix))]
mod tests {
    #[test]
    fn a_shell_reads_a_quoted_path_as_it_was() {
        for path in ["run$1/g.ode", "my ants.ode", "it's \"`ls`\"\\!.ode"] {
            let script = format!("printf %s {}", super::quoted_for_shell(path));
            assert_eq!(
                std::process::Command::new("sh").args(["-c", &script]).output().unwrap().stdout,
                path.as_bytes()
            );
        }
    }
}
