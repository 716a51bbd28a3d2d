//! The command line.

mod arguments;
mod catalogue;
mod output;
mod plot;
mod runs;
mod verify;

use crate::error::{Error, Result, contain_panic};
use crate::numerics::parallel::Cancel;
use arguments::{Arguments, Command, Destination};
use clap::{CommandFactory, Parser};
use output::{Output, tell};
use std::path::Path;
use std::process::ExitCode;

/// Does what the process's arguments say. `window` is called if they name no command.
pub fn main(window: fn(Option<&Path>) -> Result<()>) -> ExitCode {
    let Arguments { source, command } = Arguments::parse();
    let outcome = match command {
        Some(command) => contain_panic(|| obey(command, &cancel_on_interrupt())),
        None => source.as_deref().map_or(Ok(()), refuse_misspelt_command).and_then(|()| window(source.as_deref())),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            tell(format_args!("error: {error}"));
            ExitCode::from(if matches!(error, Error::Input(_)) { 2 } else { 1 })
        }
    }
}

fn refuse_misspelt_command(source: &Path) -> Result<()> {
    let (typed, commands) = (source.to_string_lossy(), Arguments::command());
    let near = commands
        .get_subcommands()
        .map(clap::Command::get_name)
        .find(|name| strsim::damerau_levenshtein(name, &typed) == 1);
    match (crate::files::library::open(source), near) {
        (Err(_), Some(name)) => {
            Err(Error::Input(format!("unknown command or model `{typed}`; the nearest is `{name}`")))
        }
        (opened, _) => opened.map(drop),
    }
}

/// The first Ctrl-C lets the work stop tidily, and the second stops it at once.
fn cancel_on_interrupt() -> Cancel {
    let cancel = Cancel::default();
    let flag = cancel.clone();
    // Without a handler Ctrl-C still ends the process, so a failure to set one is no reason to stop.
    let _ = ctrlc::set_handler(move || if flag.check().is_ok() { flag.cancel() } else { std::process::exit(1) });
    cancel
}

fn obey(command: Command, cancel: &Cancel) -> Result<()> {
    match command {
        Command::List(listing) => catalogue::list(&listing),
        Command::Describe { source, listing } => catalogue::describe(&source, &listing),
        Command::Run(arguments) => runs::run(&arguments, cancel),
        Command::Plot(arguments) => plot::plot(&arguments, cancel),
        Command::Sweep(arguments) => runs::sweep(&arguments, cancel),
        Command::Evolve(arguments) => runs::evolve(&arguments, cancel),
        Command::StepCheck { run, listing } => verify::step_check(&run, &listing, cancel),
        Command::Verify { model, markdown, listing } => {
            verify::verify(model.as_deref(), markdown, &listing, cancel)
        }
        Command::Completions { shell } => {
            let (mut script, mut out) = (Vec::new(), Output::open(&Destination { out: None })?);
            clap_complete::generate(shell, &mut Arguments::command(), "insectarium", &mut script);
            out.line(String::from_utf8_lossy(&script))?;
            out.finish()
        }
    }
}
