//! The commands and their flags.

#![allow(
    rustdoc::broken_intra_doc_links,
    reason = "these comments are the help, where brackets mark what is optional"
)]

use super::guard::Files;
use super::track_flags::TrackFlags;
use crate::document::experiments::Picture;
use crate::document::link::Site;
use crate::error::{Result, refuse};
use crate::tables::ErrorModel;
use crate::text::parse_whole;
use crate::tracks::no_model;
use clap::{Args, Parser, Subcommand};
use std::path::PathBuf;

const EXAMPLES: &str = "\
SOURCE is a model (gaze), a built-in preset (gaze/figure-4), a .ron preset, an .ode file of equations,
an exported figure or a link.

Examples:
  insectarium gaze/figure-4
  insectarium run termite --set predators=40 --seed 7 --summary
  insectarium sweep gaze/figure-5 --vary gaze_end=5:10:11 --runs 1000 --out rows.csv
  insectarium plot cricket-society/sweep-density --out density.pdf
  insectarium fit colony.ode --data counts.csv --free r=0:2
  insectarium verify bee

Exit status: 0 on success, 2 for bad input, 1 for any other failure.";

#[derive(Parser)]
#[command(name = "insectarium", version, about, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
pub struct Arguments {
    /// What to open in the window; without it, the last work comes back
    pub source: Option<PathBuf>,
    #[command(subcommand)]
    pub command: Option<Command>,
}

#[derive(Subcommand)]
pub enum Command {
    /// List the models and their built-in presets
    List(Listing),
    /// Show a model's parameters, series and results
    #[command(after_help = "Example:\n  insectarium describe gaze/figure-4")]
    Describe {
        /// A model, a built-in preset, a file or a link
        source: PathBuf,
        #[command(flatten)]
        listing: Listing,
    },
    /// Run once and print the time series as CSV
    #[command(
        after_help = "Examples:\n  insectarium run pratt --set discovery_1=0.5\n  insectarium run termite --edit 300:predators=0 --summary"
    )]
    Run(RunArguments),
    /// Draw a run, an ensemble, a sweep, a phase plane or tracks
    #[command(
        after_help = "Examples:\n  insectarium plot gaze/figure-5 --runs 10000 --out figure.svg\n  insectarium plot termite --plot castes --width one-column --no-title --out castes.pdf\n  insectarium plot termite --from 195 --time 215 --out attack.gif\n  insectarium plot walk.ode --tracks ants.csv --fps 25 --out measures.svg"
    )]
    Plot(Box<PlotArguments>),
    /// Run many seeds at many settings and print a row for each run
    #[command(
        after_help = "Examples:\n  insectarium sweep termite --vary predators=0,10,20 --runs 30\n  insectarium sweep cricket-society --vary density=1e-6:1e-2:9:log --shard 1/4"
    )]
    Sweep(SweepArguments),
    /// Rank the parameters by how much they matter to a result (Sobol's indices)
    #[command(
        after_help = "Examples:\n  insectarium sensitivity gaze --vary noise=0.05:0.5 --vary gaze_end=5:10 --show choice=1\n  insectarium sensitivity study.ron --shard 1/8 --resume --out part-1.csv\n  insectarium sensitivity study.ron --merge part-*.csv"
    )]
    Sensitivity(SensitivityArguments),
    /// Measure how tracked animals, or a model's individuals, move and keep together
    #[command(
        after_help = "Examples:\n  insectarium measure termite --still 0.01 --within 0.1\n  insectarium measure --tracks ants.csv --fps 25 --scale 0.2 --still 0.1 --json\n  insectarium measure walk.ode --tracks ants.csv --fps 25 --map group=sex"
    )]
    Measure(Box<MeasureArguments>),
    /// Fit a model to a table of measurements, or to tracks
    #[command(
        after_help = "Examples:\n  insectarium fit colony.ode --data counts.csv --free r=0:2 --free k=100:5000\n  insectarium fit usher-mcclelland/fit-trials --data trials.xlsx --map 'input_1=k*coh' --map decision_time=rt --free k=0:20\n  insectarium fit walk.ode --tracks ants.csv --fps 25 --still 0.1 --free pace=1:9 --rival"
    )]
    Fit(Box<FitArguments>),
    /// Compare saved fits of one table by their AIC
    #[command(
        after_help = "Example:\n  insectarium rivals logistic.ron gompertz.ron --save both.ron\n  insectarium plot both.ron --out rivals.svg"
    )]
    Rivals(RivalsArguments),
    /// Follow fixed points and cycles as a parameter changes, and print where they change their
    /// nature
    #[command(
        after_help = "Examples:\n  insectarium bifurcations equations/budworm --vary r=0.1:1\n  insectarium bifurcations equations/budworm --vary k=2:30 --vary r=0.1:1 --json"
    )]
    Bifurcations(BifurcationArguments),
    /// Run a model's genetic algorithm and print a row for each generation
    #[command(
        after_help = "Example:\n  insectarium evolve --set single_mean_1=1.5 --seed 3 --save winner.ron"
    )]
    Evolve(EvolveArguments),
    /// Repeat a run at a quarter of its step and say whether the results hold
    #[command(after_help = "Example:\n  insectarium step-check bee/listing-5")]
    StepCheck {
        #[command(flatten)]
        run: Source,
        #[command(flatten)]
        listing: Listing,
    },
    /// Print a paragraph of methods and a table of parameters, for a preset or a figure
    #[command(after_help = "Example:\n  insectarium methods figure.svg")]
    Methods {
        #[command(flatten)]
        run: Source,
        #[command(flatten)]
        destination: Destination,
    },
    /// Print a link that opens a preset in a browser, or a code that any copy opens
    #[command(
        after_help = "Examples:\n  insectarium link termite --set predators=40\n  insectarium link figure.svg --site https://example.org/insectarium/ --embed"
    )]
    Link(LinkArguments),
    /// Make one table of the answers that students saved from a talk
    #[command(after_help = "Example:\n  insectarium answers class --out class.csv")]
    Answers {
        /// The students' files, or a folder that holds them
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        #[command(flatten)]
        destination: Destination,
    },
    /// Test what the papers claim
    #[command(
        after_help = "Examples:\n  insectarium verify gaze\n  insectarium verify termite --claim soldiers-after --vary speed=0.5,0.85"
    )]
    Verify(VerifyArguments),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(insectarium completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Destination {
    /// Write to this file instead of standard output
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
}

#[derive(Args)]
pub struct Listing {
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub destination: Destination,
}

#[derive(Args)]
pub struct Changes {
    /// Set a parameter, or with set=NAME take one of an .ode file's sets; may be repeated
    #[arg(long = "set", value_name = "KEY=VALUE")]
    pub settings: Vec<String>,
    /// Add a timed edit: TIME:KEY=VALUE, TIME:ACTION or TIME:ACTION:X:Y; may be repeated
    #[arg(long = "edit", value_name = "EDIT")]
    pub edits: Vec<String>,
    /// The seed, in place of the preset's
    #[arg(long, value_name = "N", value_parser = parse_whole, allow_hyphen_values = true)]
    pub seed: Option<u64>,
    /// Add the measures of the individuals, such as mean_speed, to the results
    #[arg(long)]
    pub measure: bool,
}

#[derive(Args)]
pub struct Source {
    /// A model, a built-in preset, a file or a link
    pub source: PathBuf,
    #[command(flatten)]
    pub changes: Changes,
}

#[derive(Args)]
pub struct VerifyArguments {
    /// Only this model's claims
    pub model: Option<String>,
    /// Only this claim; may be repeated
    #[arg(long = "claim", value_name = "ID", requires = "model")]
    pub claims: Vec<String>,
    /// Force a value on every run of the checks; may be repeated
    #[arg(long = "set", value_name = "KEY=VALUE", requires = "model")]
    pub settings: Vec<String>,
    /// Search for values at which the claims hold, as KEY=A,B,C or KEY=FROM:TO:COUNT[:log]; may be
    /// repeated
    #[arg(long, value_name = "RANGE", requires = "model", conflicts_with = "markdown")]
    pub vary: Vec<String>,
    /// Draw the runs from this seed, to see whether a verdict depends on it
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Print Markdown tables
    #[arg(long, conflicts_with = "json")]
    pub markdown: bool,
    /// Print only each paper's verdicts, as Markdown
    #[arg(long, conflicts_with_all = ["json", "markdown", "vary"])]
    pub overview: bool,
    #[command(flatten)]
    pub listing: Listing,
}

#[derive(Args)]
pub struct RunArguments {
    #[command(flatten)]
    pub source: Source,
    /// Print the results as one JSON object instead
    #[arg(long)]
    pub summary: bool,
    /// Print a row for each individual at each recorded time instead
    #[arg(long, conflicts_with = "summary")]
    pub individuals: bool,
    /// Also save the run as a preset
    #[arg(long, value_name = "FILE.ron")]
    pub save: Option<PathBuf>,
    #[command(flatten)]
    pub destination: Destination,
}

#[derive(Args)]
pub struct BifurcationArguments {
    #[command(flatten)]
    pub source: Source,
    /// The range, as KEY=FROM:TO[:COUNT][:log]. With two, the regimes are mapped too, and the
    /// branches are over the last
    #[arg(long, value_name = "RANGE")]
    pub vary: Vec<String>,
    /// The moment at which to hold whatever changes with time [default: the end]
    #[arg(long, value_name = "T", value_parser = crate::text::parse_number)]
    pub time: Option<f64>,
    #[command(flatten)]
    pub listing: Listing,
}

#[derive(Args)]
pub struct LinkArguments {
    #[command(flatten)]
    pub source: Source,
    /// The address of a copy of the site [default: INSECTARIUM_SITE, or else print the code alone]
    #[arg(long, value_name = "URL", value_parser = Site::parse)]
    pub site: Option<Site>,
    /// Open in the presentation layout
    #[arg(long)]
    pub present: bool,
    /// Print an iframe that shows the presentation layout
    #[arg(long)]
    pub embed: bool,
    #[command(flatten)]
    pub destination: Destination,
}

#[derive(Args)]
pub struct Variations {
    /// Vary a parameter, as KEY=A,B,C or KEY=FROM:TO:COUNT[:log]; may be repeated
    #[arg(long, value_name = "RANGE")]
    pub vary: Vec<String>,
    /// Also give every series at these times, as A,B,C or FROM:TO:COUNT, in columns such as x@5
    #[arg(long, value_name = "TIMES", allow_hyphen_values = true)]
    pub at: Vec<String>,
    /// Replicates at each point
    #[arg(long, value_name = "N", value_parser = parse_whole, allow_hyphen_values = true)]
    pub runs: Option<u64>,
}

#[derive(Args)]
pub struct Threads {
    /// How many threads to use; the output is the same for any number [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

/// How the rows of a long job are run and kept.
#[derive(Args)]
pub struct Batching {
    #[command(flatten)]
    pub threads: Threads,
    /// Run only the Kth of N consecutive parts
    #[arg(long, value_name = "K/N", value_parser = crate::sweep::Shard::parse)]
    pub shard: Option<crate::sweep::Shard>,
    /// Go on from the rows that an interrupted or killed sweep left for --out
    #[arg(long)]
    pub resume: bool,
    /// Also save the sweep as a preset
    #[arg(long, value_name = "FILE.ron")]
    pub save: Option<PathBuf>,
}

#[derive(Args)]
pub struct SweepArguments {
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub variations: Variations,
    /// Run the rows of a table, whose columns are parameters and perhaps a `seed`
    #[arg(long, value_name = "FILE", conflicts_with_all = ["vary", "save"])]
    pub points: Option<PathBuf>,
    #[command(flatten)]
    pub batching: Batching,
    #[command(flatten)]
    pub destination: Destination,
}

#[derive(Args)]
#[command(
    mut_arg("vary", |flag| flag.help("Vary a parameter, as KEY=LOW:HIGH[:log] or KEY=A,B,C; may be repeated [default: every number, across its slider]")),
    mut_arg("runs", |flag| flag.value_name("TOTAL").help("How many runs to make in all")),
    mut_arg("out", |flag| flag.help("Write to this file instead of standard output. A .csv gets every run, as from a sweep"))
)]
pub struct SensitivityArguments {
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub variations: Variations,
    /// A result to analyse, such as decision_time or choice=1; may be repeated [default: the first]
    #[arg(long, value_name = "RESULT")]
    pub show: Vec<String>,
    /// Run nothing, but take the runs from the tables of all the shards
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["shard", "resume"])]
    pub merge: Vec<PathBuf>,
    #[command(flatten)]
    pub batching: Batching,
    #[command(flatten)]
    pub listing: Listing,
}

/// Tracks need no model.
fn unless_tracks(source: clap::Arg) -> clap::Arg {
    let is_present = clap::builder::ArgPredicate::IsPresent;
    source.required(false).required_unless_present("tracks").default_value_if(
        "tracks",
        is_present,
        no_model::ID,
    )
}

#[derive(Args)]
#[command(mut_arg("source", unless_tracks))]
pub struct MeasureArguments {
    #[command(flatten)]
    pub source: Source,
    /// Use only the rows that meet this, such as "sex==female & t<60"
    #[arg(long = "where", value_name = "CONDITION", allow_hyphen_values = true)]
    pub filter: Option<String>,
    /// Name the column of frame, t, id, x, y, trial or group, or the part of the body; may be repeated
    #[arg(long = "map", value_name = "ROLE=COLUMN")]
    pub maps: Vec<String>,
    /// Measure only from this time of each trial
    #[arg(long, value_name = "T", value_parser = crate::text::parse_number)]
    pub from: Option<f64>,
    /// How many simulated experiments to set beside tracks [default: up to 100]
    #[arg(long, value_name = "N", value_parser = parse_whole, allow_hyphen_values = true)]
    pub runs: Option<u64>,
    /// Print a row for each contact instead
    #[arg(long, conflicts_with = "json")]
    pub contacts: bool,
    /// Also save the tracks and the settings as a preset
    #[arg(long, value_name = "FILE.ron")]
    pub save: Option<PathBuf>,
    #[command(flatten)]
    pub listing: Listing,
    #[command(flatten)]
    pub tracks: TrackFlags,
}

#[derive(Args)]
#[command(mut_arg("source", unless_tracks))]
pub struct PlotArguments {
    #[command(flatten)]
    pub source: Source,
    /// An .svg, .png or .pdf; a .csv for the data; a .gif for the arena in motion
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    /// What to draw [default: a figure's own view, else the sweep if there is one, else the run]
    #[arg(long)]
    pub view: Option<Picture>,
    /// Draw only this plot, or the `arena`; may be repeated
    #[arg(long = "plot", value_name = "ID")]
    pub plots: Vec<String>,
    #[command(flatten)]
    pub variations: Variations,
    /// A result for a sweep to show, such as decision_time or choice=1; may be repeated
    #[arg(long, value_name = "RESULT")]
    pub show: Vec<String>,
    #[command(flatten)]
    pub table: TableFlags,
    /// Two variables for the phase plane of written equations; or, with data, two free names to map
    /// the misfit over
    #[arg(long, value_name = "X,Y", value_parser = two_names)]
    pub axes: Option<[String; 2]>,
    /// The moment to draw, or at which an animation ends [default: the end]
    #[arg(long, value_name = "T", value_parser = crate::text::parse_number)]
    pub time: Option<f64>,
    /// The moment at which an animation starts, or from which individuals are measured [default: 0]
    #[arg(long, value_name = "T", value_parser = crate::text::parse_number)]
    pub from: Option<f64>,
    /// Light on dark, for slides
    #[arg(long)]
    pub dark: bool,
    /// Dark on light, for a figure that was exported light on dark
    #[arg(long, conflicts_with = "dark")]
    pub light: bool,
    #[command(flatten)]
    pub page: super::page_flags::PageFlags,
    #[command(flatten)]
    pub tracks: TrackFlags,
}

#[derive(Args, Default)]
pub struct TableFlags {
    /// A table of measurements, as text, .xlsx, .xls or .ods [default: the preset's own]
    #[arg(long, value_name = "FILE")]
    pub data: Option<PathBuf>,
    /// The workbook's sheet [default: the first visible one with a column that matches]
    #[arg(long, value_name = "NAME", requires = "data")]
    pub sheet: Option<String>,
    /// Read a column as day-first, month-first, year-first, h:mm, m:ss or time-of-day; may be
    /// repeated
    #[arg(long = "read", value_name = "COLUMN=HOW")]
    pub readings: Vec<String>,
    /// Use only the rows that meet this, such as "monkey==1 & rt<2"
    #[arg(long = "where", value_name = "CONDITION", allow_hyphen_values = true)]
    pub filter: Option<String>,
    /// Leave out the rows that the workbook hides, as a filter does
    #[arg(long)]
    pub skip_hidden: bool,
    /// Take t, a series, a result or a parameter from the columns; repeat a measured key for
    /// replicates
    #[arg(long = "map", value_name = "KEY=EXPRESSION")]
    pub maps: Vec<String>,
    /// Let a fit move a parameter, or a new name in a map, between bounds; may be repeated
    #[arg(long, value_name = "NAME=LOW:HIGH")]
    pub free: Vec<String>,
    /// Give a parameter a value for each group of a column, within its --free bounds or else its
    /// slider's; may be repeated
    #[arg(long = "by", value_name = "NAME=COLUMN")]
    pub groupings: Vec<String>,
    /// How the measurements scatter [default: the preset's, or single]
    #[arg(long, value_name = "KIND", ignore_case = true)]
    pub errors: Option<ErrorModel>,
    /// How many insects each share is of, as a column or a number
    #[arg(long, value_name = "N")]
    pub out_of: Option<String>,
    /// The column that names the jar, colony or trial that was measured repeatedly; or `columns`, if
    /// each has a column of its own
    #[arg(long, value_name = "COLUMN")]
    pub subject: Option<String>,
    /// The group or condition that the run view shows [default: the first]
    #[arg(long, value_name = "LABEL", allow_hyphen_values = true)]
    pub group: Option<String>,
}

#[derive(Args)]
pub struct FitArguments {
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub table: TableFlags,
    /// Runs of a random model for each condition, at each point [default: as many as the data need]
    #[arg(long, value_name = "N", value_parser = parse_whole, allow_hyphen_values = true)]
    pub runs: Option<u64>,
    #[command(flatten)]
    pub threads: Threads,
    /// Save the fitted model as a preset, with its mapping, its result and the rows used
    #[arg(long, value_name = "FILE.ron")]
    pub save: Option<PathBuf>,
    #[command(flatten)]
    pub listing: Listing,
    #[command(flatten)]
    pub tracks: TrackFlags,
    /// Measure only from this time of each trial
    #[arg(long, value_name = "T", value_parser = crate::text::parse_number)]
    pub from: Option<f64>,
    /// The measures to fit to, such as mean_speed,paused,msd [default: the usual ones that the tracks have]
    #[arg(long, value_name = "KEYS", value_delimiter = ',')]
    pub measures: Vec<String>,
    /// Also fit the model with its interactions switched off
    #[arg(long)]
    pub rival: bool,
}

#[derive(Args)]
pub struct RivalsArguments {
    /// Presets or figures that hold a fit, or rivals
    #[arg(required = true, value_name = "FIT")]
    pub fits: Vec<PathBuf>,
    /// Save the first with all of them as its rivals, for `plot` or the window
    #[arg(long, value_name = "FILE.ron")]
    pub save: Option<PathBuf>,
    #[command(flatten)]
    pub listing: Listing,
}

#[derive(Args)]
pub struct EvolveArguments {
    /// The settings to use [default: the first model that can be evolved]
    pub source: Option<PathBuf>,
    #[command(flatten)]
    pub changes: Changes,
    #[command(flatten)]
    pub threads: Threads,
    /// Save the winner as a preset
    #[arg(long, value_name = "FILE.ron")]
    pub save: Option<PathBuf>,
    #[command(flatten)]
    pub destination: Destination,
}

fn two_names(typed: &str) -> Result<[String; 2]> {
    match typed.split_once(',') {
        Some((x, y)) => Ok([x.to_owned(), y.to_owned()]),
        None => refuse!("name two variables, as in x,y"),
    }
}

impl Command {
    pub fn files(&self) -> Files<'_> {
        let (source, destination, save) = match self {
            Self::List(listing) | Self::Verify(VerifyArguments { listing, .. }) => {
                (None, &listing.destination, &None)
            }
            Self::Describe { source, listing } => (Some(source), &listing.destination, &None),
            Self::StepCheck { run, listing } => (Some(&run.source), &listing.destination, &None),
            Self::Bifurcations(own) => (Some(&own.source.source), &own.listing.destination, &None),
            Self::Methods { run, destination } => (Some(&run.source), destination, &None),
            Self::Link(link) => (Some(&link.source.source), &link.destination, &None),
            Self::Run(run) => (Some(&run.source.source), &run.destination, &run.save),
            Self::Sweep(sweep) => {
                (Some(&sweep.source.source), &sweep.destination, &sweep.batching.save)
            }
            Self::Sensitivity(own) => {
                (Some(&own.source.source), &own.listing.destination, &own.batching.save)
            }
            Self::Fit(fit) => (Some(&fit.source.source), &fit.listing.destination, &fit.save),
            Self::Measure(own) => (Some(&own.source.source), &own.listing.destination, &own.save),
            Self::Rivals(own) => (own.fits.first(), &own.listing.destination, &own.save),
            Self::Evolve(evolve) => (evolve.source.as_ref(), &evolve.destination, &evolve.save),
            Self::Plot(plot) => {
                return Files {
                    data: plot
                        .table
                        .data
                        .iter()
                        .chain(&plot.tracks.tracks)
                        .map(PathBuf::as_path)
                        .collect(),
                    source: Some(&plot.source.source),
                    figure: Some(&plot.out),
                    ..Files::default()
                };
            }
            // The students' files are checked once they have been found in their folders.
            Self::Answers { .. } | Self::Completions { .. } => return Files::default(),
        };
        Files {
            source: source.map(PathBuf::as_path),
            text: destination.out.as_deref(),
            save: save.as_deref(),
            figure: None,
            data: match self {
                Self::Fit(fit) => {
                    fit.table.data.iter().chain(&fit.tracks.tracks).map(PathBuf::as_path).collect()
                }
                Self::Measure(own) => own.tracks.tracks.iter().map(PathBuf::as_path).collect(),
                Self::Sweep(sweep) => sweep.points.as_deref().into_iter().collect(),
                Self::Sensitivity(own) => own.merge.iter().map(PathBuf::as_path).collect(),
                Self::Rivals(own) => own.fits.iter().skip(1).map(PathBuf::as_path).collect(),
                _ => Vec::new(),
            },
        }
    }
}

impl Threads {
    pub fn count(&self) -> usize {
        self.threads.map_or_else(crate::host::threads::all_cores, usize::from)
    }
}
