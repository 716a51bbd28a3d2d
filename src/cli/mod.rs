//! The command line.

mod arguments;
mod bifurcations;
mod catalogue;
mod changes;
mod fit;
mod guard;
mod link;
mod measure;
mod methods;
mod output;
mod page_flags;
mod plot;
mod points;
mod rivals;
mod runs;
mod sensitivity;
mod signals;
mod spelling;
mod sweep;
mod table_flags;
mod track_fit;
mod track_flags;
mod verify;

use crate::document::answer_files::AnswerFiles;
use crate::document::answers::Class;
use crate::error::{Error, Result, contain_panic};
use crate::export::csv_rows::class_table;
use crate::host::clock::Instant;
use crate::host::threads::Cancel;
use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use guard::Files;
use output::{Output, tell};
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

/// Silent unless `INSECTARIUM_LOG` asks for something. Each line starts with the seconds since the
/// launch.
fn start_log() {
    let launched = Instant::now();
    let _ =
        env_logger::Builder::from_env(env_logger::Env::new().filter_or("INSECTARIUM_LOG", "off"))
            .format(move |out, record| {
                writeln!(
                    out,
                    "{:8.3} {}: {}",
                    launched.elapsed().as_secs_f64(),
                    record.target(),
                    record.args()
                )
            })
            .try_init();
}

/// Does what the process's arguments say. `window` is called if they name no command.
pub fn main(window: fn(Option<&Path>) -> Result<()>) -> ExitCode {
    start_log();
    let words = spelling::split_at_odd_spaces(std::env::args_os());
    let outcome = match spelling::fault_in(&words) {
        Some(fault) => Err(fault),
        None => match Arguments::parse_from(words) {
            Arguments { command: Some(command), .. } => {
                contain_panic(|| obey(command, &signals::cancel_on_interrupt()))
            }
            Arguments { source, .. } => window(source.as_deref()),
        },
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            tell(format_args!("error: {error}"));
            ExitCode::from(if matches!(error, Error::Input(_)) { 2 } else { 1 })
        }
    }
}

fn obey(command: Command, cancel: &Cancel) -> Result<()> {
    command.files().check()?;
    match command {
        Command::List(listing) => catalogue::list(&listing),
        Command::Describe { source, listing } => catalogue::describe(&source, &listing),
        Command::Run(arguments) => runs::run(&arguments, cancel),
        Command::Plot(arguments) => plot::plot(&arguments, cancel),
        Command::Sweep(arguments) => sweep::sweep(&arguments, cancel),
        Command::Sensitivity(arguments) => sensitivity::sensitivity(&arguments, cancel),
        Command::Measure(arguments) => measure::measure(&arguments, cancel),
        Command::Fit(arguments) => fit::fit(&arguments, cancel),
        Command::Rivals(arguments) => rivals::rivals(&arguments, cancel),
        Command::Bifurcations(arguments) => bifurcations::bifurcations(&arguments, cancel),
        Command::Evolve(arguments) => runs::evolve(&arguments, cancel),
        Command::StepCheck { run, listing } => verify::step_check(&run, &listing, cancel),
        Command::Methods { run, destination } => methods::methods(&run, &destination, cancel),
        Command::Link(arguments) => link::link(&arguments),
        Command::Answers { files, destination } => {
            let found = AnswerFiles::find(&files);
            let data = found.files.iter().map(|file| file.path.as_path()).collect();
            Files { data, text: destination.out.as_deref(), ..Files::default() }.check()?;
            let class = Class::read(found)?;
            class.warnings.iter().for_each(output::warn);
            let mut out = Output::open(destination.out.as_deref())?;
            out.line(class_table(&class)?.trim_end())?;
            out.finish()
        }
        Command::Verify(arguments) => verify::verify(&arguments, cancel),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            let mut out = Output::open(None)?;
            clap_complete::generate(shell, &mut Arguments::command(), "insectarium", &mut script);
            out.line(String::from_utf8_lossy(&script))?;
            out.finish()
        }
    }
}
