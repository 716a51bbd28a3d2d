//! What a user can ask for.

use crate::app::state::export::Order;
use crate::app::state::layouts::Pane;
use crate::app::state::user_library::Change;
use crate::app::state::workspace::{SidePanel, ThemeChoice};
use crate::document::Preset;
use crate::figure::Point;
use crate::figure::lens::{Camera, Ranges};
use crate::measure::study::Study;
use crate::runner::Command;
use crate::sim::claim::Claim;
use crate::sim::staging::Applies;
use crate::sim::values::Setting;
use crate::sim::{Action, Setup};
use crate::sweep::plan::Plan;
use crate::tables::Data;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone)]
pub enum Intent {
    Set(Vec<Setting>),
    /// Whatever a slider means at present.
    SetFromStart(Vec<Setting>),
    /// As that, and in place of any timed edits of the same parameters.
    StartAt(Vec<Setting>),
    Applies(Applies),
    Act(Arc<Action>, Point),
    Seed(u64),
    NewSeed,
    /// By their indices.
    RemoveEdits(Range<usize>),
    RemoveAllEdits,
    Plan(Option<Plan>),
    Revert,
    Undo,
    Redo,

    Open(PathBuf),
    /// Several tables are tracks. Of any other files, the first is opened.
    OpenFiles(Vec<PathBuf>),
    /// Says what to watch for in the model that is open, unless the user has seen that.
    Introduce,
    OpenSheet(PathBuf, String),
    OpenClaim(Claim),
    /// The work that a safe start left closed.
    OpenRescued,
    /// Takes up a preset that has not been saved anywhere.
    Adopt(Box<Preset>),
    /// Opens a built-in model as text, or shows the text that is open.
    EditEquations,
    /// The equations as they were just typed.
    Rewrite(String),

    /// The table with its maps and bounds, or none.
    Data(Option<Data>),
    Fit,
    CancelFit,
    /// Takes up what the last fit found.
    TakeFit,
    /// The tracks, with how they or the run are measured.
    Study(Box<Study>),
    ConfirmTracks,
    /// Whether the run has its measures among its results.
    MeasureResults(bool),
    FitTracks {
        is_rival: bool,
    },
    CancelTrackFit,
    /// Shows one run of the ensemble, by its seed.
    VisitReplicate(u64),
    /// `is_of_document` says whether the sweep started from the present settings, so that none are
    /// lost.
    VisitSweepPoint {
        setup: Setup,
        is_of_document: bool,
    },

    Run(Command),
    TogglePlay,
    Step(i64),
    Reset,
    JumpToLandmark,
    TogglePin,
    ToggleEnsemble,
    EnsembleSize(u64),
    CheckStep,

    Ask(Question),
    Talk(TalkIntent),
    Save,
    SaveAs(Box<Preset>, PathBuf),
    Export(Box<Order>, PathBuf),
    WriteText(String, PathBuf),
    ChangeLibrary(Change),
    StopReading,
    /// By the file that it is for.
    CancelExport(PathBuf),
    AbandonExports,
    KeepOpen,
    CopyCommand,
    CopyMethods,
    CopyLink,
    CopyEmbedCode,
    /// The address that links lead to, or nothing.
    Site(String),

    /// A view, by its id.
    Show(&'static str),
    /// Fills the window with a pane, or shows them all again.
    Enlarge(Option<Pane>),
    Camera(Camera),
    /// Of the plots on screen.
    Ranges(Ranges),
    /// Shows every plot of the run, or else its stage. Either leaves the panels of the figure that
    /// was opened.
    AllPlots(bool),
    /// The panes' shares after a split was dragged.
    Resize(Vec<(String, f32)>),
    /// The ids of the plots to keep beside the arena.
    Stage(Vec<String>),
    ResetLayout,
    /// By the parameter's key.
    ToggleStar(String),
    TogglePresentation,
    ToggleSidebar,
    ToggleSidePanel(SidePanel),
    CloseSidePanel,
    Theme(ThemeChoice),
    /// Reports input that could not be read.
    Complain(crate::error::Error),
    Dismiss(Message),
}

/// A number is that of a slide, from 0.
#[derive(Clone)]
pub enum TalkIntent {
    TogglePanel,
    /// Adds what is on screen as the last slide, or puts it in place of one.
    Capture(Option<usize>),
    Add(Box<Preset>),
    Replace(usize, Box<Preset>),
    Remove(usize),
    /// By its position among the removed slides.
    PutBack(usize),
    Swap(usize, usize),
    Show(usize),
    New,
    SaveAs(PathBuf),
    CopyLink,
    /// To the question of the slide on screen. `None` passes it over.
    Answer(Option<String>),
    Student(String),
    ForgetAnswers,
    CloseClass,
}

/// What needs a dialog.
#[derive(Clone)]
pub enum Question {
    Model,
    NewModel,
    Open,
    SaveAs,
    SaveEquations,
    SaveTalk,
    SaveAnswers,
    SaveClass,
    Site,
    Export(Part),
    Help(HelpPage),
}

#[derive(Clone, Copy, PartialEq)]
pub enum HelpPage {
    Start,
    Keys,
    About,
}

#[derive(Clone)]
pub enum Part {
    View,
    Arena,
    Plot(String),
    Animation,
}

#[derive(Clone, Copy)]
pub enum Message {
    Error,
    Warning,
    Done,
    Invitation,
    Claim,
    StepCheck,
}
