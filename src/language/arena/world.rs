//! The state of one run in an arena.

use super::grid::Grid;
use super::plan::Plan;
use super::population::Population;
use super::ranks::Ranks;
use super::tally::{Firings, Losses};
use super::terrain::Terrain;
use crate::diagnostic::{Sink, Span, Topic};
use crate::figure::Point;
use crate::language::compiler::graph::Input;
use crate::language::compiler::ids::{GridId, KindId, PerGrid, PerKind};
use crate::language::compiler::kernels::Absence;
use crate::language::compiler::options::Order;
use crate::numerics::random::{keyed_bits, sample_of};
use crate::sim::choices::Decision;
use crate::text::brief;
use std::collections::VecDeque;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq)]
pub struct Who {
    pub kind: KindId,
    pub row: usize,
}

#[derive(Clone, Copy)]
pub struct Birth {
    pub kind: KindId,
    pub at: Point,
    pub parent: Option<Who>,
}

#[derive(Clone, Copy, Default)]
pub struct TimeAverage {
    pub integral: f64,
    pub time: f64,
}

impl TimeAverage {
    /// `None` until its time has come.
    pub fn value(self) -> Option<f64> {
        (self.time > 0.0).then(|| self.integral / self.time)
    }
}

#[derive(Clone)]
pub struct World {
    pub plan: Arc<Plan>,
    /// Every random number comes from this.
    pub key: u64,
    pub order: Order,
    pub parameters: Vec<f64>,
    pub variables: Vec<f64>,
    pub starts: Vec<f64>,
    /// The step of the maps, and of the `when` and `touch` lines.
    pub dt: f64,
    /// How many steps that spans. It is above 1 only while the step is being checked.
    pub beat: u32,
    /// If so, nobody finds a neighbour or a link, and nobody changes a field.
    pub is_solitary: bool,
    pub non_decision_time: f64,
    pub time: f64,
    /// The number of the step under way, and its length.
    pub step: u64,
    pub step_length: f64,
    pub terrain: Terrain,
    /// The walls that the pointer has drawn, which the terrain takes up at the next step.
    pub drawn: Option<Arc<[u8]>>,
    pub grids: PerGrid<Grid>,
    pub populations: PerKind<Population>,
    pub last_id: u64,
    /// Those who arrive at the end of this step.
    pub births: Vec<Birth>,
    pub decided: Option<Decision>,
    /// Set once a `stop` line has held. Nothing changes after that.
    pub has_stopped: bool,
    /// When and where the latest meetings were, for drawing.
    pub meetings: VecDeque<(f64, Point)>,
    /// By query.
    pub averages: Vec<TimeAverage>,
    pub losses: Losses,
    pub firings: Firings,
    pub sink: Sink,
}

impl World {
    /// The value of an input that is the same for everyone.
    pub fn uniform(&self, input: Input) -> Option<f64> {
        self.uniform_at(input, self.step, self.step_length)
    }

    /// The same, with the random numbers and the length of another step.
    pub fn uniform_at(&self, input: Input, step: u64, step_length: f64) -> Option<f64> {
        let draw = |stream: u64, number: usize, moment: u64, is_normal: bool| {
            sample_of(
                [!stream, number as u64, moment].into_iter().fold(self.key, keyed_bits),
                is_normal,
            )
        };
        Some(match input {
            Input::Time => self.time,
            Input::Step => step_length,
            Input::Dt => self.dt,
            Input::State(index) => self.variables[index],
            Input::Start(index) => self.starts[index],
            Input::Parameter(index) => self.parameters[index],
            Input::Wiener(index) => draw(0, index, step, true) / step_length.sqrt(),
            Input::Draw { number, is_normal, is_once } => {
                draw(1, number, if is_once { 0 } else { step }, is_normal)
            }
            _ => return None,
        })
    }

    /// Whether the step under way ends one of the maps'.
    pub fn is_on_beat(&self) -> bool {
        self.beat == 1 || (self.step + 1).is_multiple_of(self.beat.into())
    }

    pub fn numbers(&self) -> PerKind<usize> {
        self.populations.iter().map(Population::rows).collect()
    }

    pub fn name(&self, Who { kind, row }: Who) -> String {
        format!("{} {}", self.plan.space.kinds[kind].name.text, self.populations[kind].id(row))
    }

    pub fn find(&self, id: usize) -> Option<Who> {
        self.populations
            .iter_enumerated()
            .find_map(|(kind, population)| Some(Who { kind, row: population.row_of(id as f64)? }))
    }

    /// `None` if there is a floor to stand on.
    pub fn ranks(&self) -> Option<Ranks> {
        let count = self.populations.iter().map(Population::rows).sum();
        (!self.plan.space.has_floor).then(|| Ranks::new(count, self.terrain.size))
    }

    pub fn shown_place(&self, Who { kind, row }: Who) -> Point {
        let Some(ranks) = self.ranks() else { return self.populations[kind].place(row) };
        let before: usize = self.populations[..kind].iter().map(Population::rows).sum();
        ranks.place(before + row)
    }

    /// Who is drawn nearest to a place, and how far from it.
    pub fn nearest(&self, at: Point) -> Option<(Who, f64)> {
        let everyone = self.populations.iter_enumerated().flat_map(|(kind, population)| {
            (0..population.rows()).map(move |row| Who { kind, row })
        });
        let gaps =
            everyone.map(|who| (who, self.terrain.squared_gap(at, self.shown_place(who)).sqrt()));
        gaps.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    pub fn report_misreading(&self, absence: Absence, span: Span, (step, time): (u64, f64)) {
        self.sink.report(Topic::DistanceToNobody, step << 32 | span.start as u64, || {
            let written = self.plan.text.get(span.start..span.end).unwrap_or_default();
            let (cause, remedy) = match (absence, written.rsplit_once('.')) {
                (Absence::EmptyLink, Some((link, _))) => {
                    (format!("`{link}` led to nobody"), format!("Guard it, as in `{link} & {written}<1`"))
                }
                _ => (
                    "there was nobody within the radius".to_owned(),
                    "`nearest(kind,radius)of(distance)` gives the radius then, or guard it with `count`".to_owned(),
                ),
            };
            span.warning(format!(
                "Line {} read a distance of 0, as if touching, first at t = {}, when {cause}. {remedy}.",
                self.plan.line(span),
                brief(time)
            ))
        });
    }

    /// There is none beyond an open edge.
    #[inline(always)]
    pub fn own_cell(&self, grid: GridId, at: Point) -> Option<usize> {
        (!self.terrain.is_off_the_floor(at)).then(|| self.cell_on_the_floor(grid, at))
    }

    #[inline(always)]
    fn cell_on_the_floor(&self, grid: GridId, at: Point) -> usize {
        self.grids[grid].own_cell(at, &self.terrain).unwrap_or_else(|nearest| {
            // Many individuals may find this in one step, on several threads, so a hash of the
            // place decides among them.
            let tie_break = at.map(f64::to_bits).into_iter().fold(usize::from(grid) as u64, keyed_bits) >> 32;
            self.sink.report(Topic::CoarseCells, self.step << 32 | tie_break, || {
                let name = &self.plan.space.grids[grid].name;
                name.span.warning(format!("The cells of `{}` are too large for the gap between the walls at {}, so the nearest open one stood in.", name.text, in_words(at)))
            });
            nearest
        })
    }
}

pub fn in_words([x, y]: Point) -> String {
    format!("({}, {})", brief(x), brief(y))
}
