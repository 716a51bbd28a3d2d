//! Where the desktops differ.

/// The windowing library delivers no dropped files on Wayland, which it prefers wherever one of these is set.
pub fn takes_dropped_files() -> bool {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos")) || !(is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET"))
}

/// Double quotes suit every shell, unless one would act on something between them.
pub fn quoted_for_shell(word: &str) -> String {
    let (active, apostrophe) = if cfg!(windows) { ("$`", "''") } else { ("$`\"\\!", r"'\''") };
    if word.contains(|character| active.contains(character)) {
        format!("'{}'", word.replace('\'', apostrophe))
    } else {
        format!("\"{word}\"")
    }
}

/// Closes the console that Windows opens on a double-click. The program stays a console program, since otherwise
/// a shell would neither wait for its commands nor show what they print.
#[cfg(windows)]
pub fn close_own_console() {
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetConsoleProcessList(processes: *mut u32, room: u32) -> u32;
        fn FreeConsole() -> i32;
    }
    let mut processes = [0u32; 2];
    // SAFETY: the list has the room that is stated. A console with one process was made for this one alone.
    unsafe {
        if GetConsoleProcessList(processes.as_mut_ptr(), 2) == 1 {
            FreeConsole();
        }
    }
}

#[cfg(not(windows))]
pub fn close_own_console() {}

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
