//! Where the panels of a figure go.

use crate::figure::Plot;
use crate::figure::canvas::Area;

const GAP: f32 = 14.0;
/// A column that is narrower cannot hold a plot beside its ticks.
const NARROWEST: f32 = 230.0;
/// About what an arena's caption, legend and scale bar take.
const AROUND_ARENA: f32 = 72.0;
/// An arena that is this much wider than it is high stands above its plots.
const WIDE: f32 = 1.35;

fn arena_height(aspect: f32, width: f32) -> f32 {
    AROUND_ARENA + width / aspect.clamp(0.8, 5.0)
}

pub struct Arrangement {
    pub width: f32,
    pub margin: f32,
    /// The arena, if there is one, and then the plots. Their tops are measured from that of the
    /// first.
    pub panels: Vec<Area>,
    /// That of a plot.
    pub row_height: f32,
}

impl Arrangement {
    /// `aspect` is the arena's width over its height, if there is an arena. Without a `width`, the
    /// page is as wide as its panels want on a screen. With one, no plot is under `least_height`.
    pub fn new(
        aspect: Option<f32>,
        plots: &[&Plot],
        width: Option<f32>,
        least_height: f32,
    ) -> Self {
        let most_rows = plots.iter().map(|plot| plot.y.names.len()).max().unwrap_or(0);
        let plots = plots.len();
        // In print, a wide arena over two rows of plots would be taller than a page.
        let is_wide = aspect.is_some_and(|aspect| {
            aspect >= WIDE && (width.is_none() || plots <= 2 || aspect >= 2.0)
        });
        // An arena beside plots takes two rows, which makes it roughly square.
        let arena_rows = usize::from(aspect.is_some() && !is_wide) * if plots > 1 { 2 } else { 1 };
        let cells = arena_rows + plots;
        let most_columns = if cells > 6 { 3 } else { cells.clamp(1, 2) };
        let Some(width) = width else {
            let [usual_width, usual_height] = match (cells, arena_rows) {
                (0 | 1, _) if is_wide => [680.0, 250.0],
                (1, 1) => [480.0, 520.0],
                (1, _) => [540.0, 370.0],
                (2, _) if !is_wide => [440.0, 360.0],
                _ => [420.0, 250.0],
            };
            let width = most_columns as f32 * (usual_width + GAP) + GAP;
            return Self::grid([width, GAP], most_columns, [arena_rows, plots], usual_height)
                .under_arena(aspect.filter(|_| is_wide));
        };

        // A journal adds its own margins.
        let margin = 3.0;
        let columns =
            (((width - 2.0 * margin + GAP) / (NARROWEST + GAP)) as usize).clamp(1, most_columns);
        let column = (width - 2.0 * margin + GAP) / columns as f32 - GAP;
        // A plot that stands alone gives each of its named rows room for a curve.
        let plot_height = match plots {
            1 if is_wide => 0.4 * column,
            1 => (0.8 * column).max(110.0 + 22.0 * most_rows.min(12) as f32),
            _ => 0.66 * column,
        };
        let plot_height = plot_height.max(175.0).max(least_height);
        match aspect {
            Some(_) if columns == 1 || is_wide => {
                Self::grid([width, margin], columns, [0, plots], plot_height).under_arena(aspect)
            }
            Some(aspect) if arena_rows == 1 => {
                let height = arena_height(aspect, column).max(plot_height);
                Self::grid([width, margin], columns, [1, plots], height)
            }
            _ => Self::grid([width, margin], columns, [arena_rows, plots], plot_height),
        }
    }

    /// Moves the plots down for an arena across the whole page, if `aspect` is given.
    fn under_arena(mut self, aspect: Option<f32>) -> Self {
        let Some(aspect) = aspect else { return self };
        let width = self.width - 2.0 * self.margin;
        let height = arena_height(aspect, width);
        for panel in &mut self.panels {
            panel.top += height + GAP;
        }
        self.panels.insert(0, Area { left: self.margin, top: 0.0, width, height });
        self
    }

    fn grid(
        [width, margin]: [f32; 2],
        columns: usize,
        [arena_rows, plots]: [usize; 2],
        row_height: f32,
    ) -> Self {
        let cell = |index: usize, in_row: usize| {
            let pitch = (width - 2.0 * margin + GAP) / in_row as f32;
            let [column, row] = [index % columns, index / columns].map(|i| i as f32);
            Area {
                left: margin + column * pitch,
                top: row * (row_height + GAP),
                width: pitch - GAP,
                height: row_height,
            }
        };
        let arena = (arena_rows > 0).then(|| Area {
            height: arena_rows as f32 * (row_height + GAP) - GAP,
            ..cell(0, columns)
        });
        let free = (0..).filter(|index| index % columns != 0 || index / columns >= arena_rows);
        // A short last row shares out the whole width.
        let of_plots = free.take(plots).map(|index| {
            cell(index, (arena_rows + plots - index / columns * columns).min(columns))
        });
        Self { width, margin, panels: arena.into_iter().chain(of_plots).collect(), row_height }
    }

    pub fn height(&self) -> f32 {
        self.panels.iter().map(Area::bottom).reduce(f32::max).unwrap_or(self.row_height)
    }
}
