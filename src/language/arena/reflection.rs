//! Where a straight path first meets a wall, and the wall's angle there.
//!
//! Both are defined by bisection, which serves any shape. The path is halved for as long as bounds
//! on the condition cannot clear a piece of it, so a thin wall cannot be stepped over. Where the wall
//! is one smooth curve, Newton's method finds the very point at which bisection would end.

use super::walls::{Walls, ahead, box_of};
use crate::figure::Point;
use crate::language::compiler::boundary::{Boundary, Course, Slope, Switch};
use crate::numerics::{angles, polar};
use std::f64::consts::{FRAC_PI_2, PI};

/// As shares of the arena's extent: how finely a path is cut, and the radius of the circle on which
/// a wall's angle is measured.
const FINEST: f64 = 1e-9;
const RADIUS: f64 = 1e-6;
/// How often each half of that circle is halved.
const HALVINGS: usize = 26;

/// The turn that is solid and the one that is open, on the left and then on the right.
type Brackets = [[f64; 2]; 2];

#[inline(always)]
fn bisect_circle(is_solid: impl Fn(usize, f64) -> bool) -> Brackets {
    // The two sides are halved in turn, so that the processor can work on both at once.
    let mut sides = [[0.0, PI], [0.0, -PI]];
    for _ in 0..HALVINGS {
        for (side, [solid, open]) in sides.iter_mut().enumerate() {
            let middle = 0.5 * (*solid + *open);
            let holds = is_solid(side, middle);
            *solid = std::hint::select_unpredictable(holds, middle, *solid);
            *open = std::hint::select_unpredictable(holds, *open, middle);
        }
    }
    sides
}

/// A straight path, cut into equal strides.
#[derive(Clone, Copy)]
struct Path {
    from: Point,
    way: Point,
    /// As a share of the way. It is a power of two.
    stride: f64,
}

/// What is known of a piece of a path.
enum Piece {
    Open,
    /// With the share of the way that comes before the wall.
    Hit(f64),
    Unsettled,
}

/// Follows the legs of one path.
pub struct Tracer<'a> {
    walls: &'a Walls,
    /// Made when it is first needed.
    boundary: Option<Boundary<'a>>,
    /// Set if the latest hit was on a smooth wall.
    switch: Option<Switch>,
    /// The shortest piece, as a share of its path, on which a smooth wall is looked for.
    shortest_smooth: f64,
}

impl<'a> Tracer<'a> {
    pub fn new(walls: &'a Walls) -> Self {
        Self { walls, boundary: None, switch: None, shortest_smooth: 1e-3 }
    }

    fn extent(&self) -> f64 {
        self.walls.size[0].max(self.walls.size[1])
    }

    /// The share of the way that is open before a wall, if there is one.
    pub fn first_hit(&mut self, from: Point, way: Point) -> Option<f64> {
        /// Along a wall, bounds settle little. After so many, the ends of what is left decide.
        const MOST_BOUNDS: usize = 1000;
        const EXPONENT: u64 = 0x7FF << 52;
        let finest = FINEST * self.extent() / way[0].abs().max(way[1].abs());
        let path = Path { from, way, stride: f64::from_bits(finest.to_bits() & EXPONENT) };
        self.switch = None;

        let mut waiting = Vec::new();
        let mut piece = [0.0, 1.0];
        for tried in 1.. {
            let [start, end] = piece;
            let is_least = end - start <= finest;
            let found = match is_least || tried > MOST_BOUNDS {
                true if !self.walls.is_solid(ahead(from, way, end)) => Piece::Open,
                true if is_least => Piece::Hit(start),
                true => Piece::Unsettled,
                false => self.examine(path, piece),
            };
            piece = match found {
                Piece::Hit(share) => return Some(share),
                Piece::Open => waiting.pop()?,
                Piece::Unsettled => {
                    waiting.push([0.5 * (start + end), end]);
                    [start, 0.5 * (start + end)]
                }
            };
        }
        None
    }

    fn examine(&mut self, path: Path, piece @ [start, end]: [f64; 2]) -> Piece {
        let Path { from, way, stride } = path;
        let ranges = box_of(ahead(from, way, start), ahead(from, way, end));
        if !self.walls.are_near(ranges) {
            return Piece::Open;
        }

        // With room for the circle on which the angle is measured.
        let room = 2.0 * RADIUS * self.extent();
        let around = ranges.map(|[low, high]| [low - room, high + room]);
        let is_long = end - start >= self.shortest_smooth && stride > f64::EPSILON;
        let Some(condition) = self.walls.condition_alone_within(around).filter(|_| is_long) else {
            return if self.walls.may_touch(ranges) { Piece::Unsettled } else { Piece::Open };
        };
        let boundary =
            self.boundary.get_or_insert_with(|| Boundary::new(&condition.shape, &condition.leaves));
        let one_stride = way.map(|length| stride * length);
        let known =
            self.walls.gradient_around(around).map(|slopes| Slope::along(slopes, one_stride));
        let slope = match known.filter(Slope::is_monotonic) {
            Some(slope) => slope,
            None => match boundary.course(around, one_stride) {
                Course::Never => return Piece::Open,
                Course::Smooth(slope) if slope.is_monotonic() => slope,
                _ => return Piece::Unsettled,
            },
        };
        let found = crossing(boundary, slope.switch, path, piece);
        self.switch = matches!(found, Piece::Hit(_)).then_some(slope.switch);
        found
    }

    /// The angle of the wall that was just hit, from where it cuts a tiny circle. A corner sends
    /// one straight back.
    pub fn slant(&mut self, at: Point, way: Point) -> f64 {
        let forwards = angles::atan2(way[1], way[0]);
        let circle = Circle { at, radius: RADIUS * self.extent(), way, forwards };
        let is_within = (0..2)
            .all(|axis| (circle.radius..self.walls.size[axis] - circle.radius).contains(&at[axis]));
        let smooth = self.boundary.as_mut().zip(self.switch).filter(|_| is_within);
        let sides = smooth.and_then(|(boundary, switch)| circle.cut_by(boundary, switch));

        let is_solid = |turn: f64| self.walls.is_solid(circle.point(turn));
        let [[left, _], [right, _]] = match sides {
            Some(sides) => sides,
            None if !is_solid(0.0) || is_solid(PI) => return forwards + FRAC_PI_2,
            None => bisect_circle(|_, turn| is_solid(turn)),
        };
        forwards + 0.5 * (left + right) + FRAC_PI_2
    }
}

/// The stride of a piece that first ends in the wall, where the condition changes at most once.
fn crossing(boundary: &mut Boundary, switch: Switch, path: Path, [start, end]: [f64; 2]) -> Piece {
    const MOST_ROUNDS: usize = 12;
    let Path { from, way, stride } = path;
    let mut read = |shares: [f64; 2]| {
        boundary.read(switch, [ahead(from, way, shares[0]), ahead(from, way, shares[1])])
    };
    let [mut open, mut solid] = [start + stride, end];
    let mut shares = [open, solid];
    let mut readings = read(shares);
    match readings.truths {
        [1.0, _] => return Piece::Hit(start),
        [0.0, 0.0] => return Piece::Open,
        _ => {}
    }
    for _ in 0..MOST_ROUNDS {
        let [near, far] = readings.margins;
        let root = shares[0] + (shares[1] - shares[0]) * near / (near - far);
        let guess = ((root / stride) as i64 as f64 * stride).min(solid - stride).max(open);
        shares = [guess, guess + stride];
        readings = read(shares);
        match readings.truths {
            [0.0, 1.0] => return Piece::Hit(guess),
            [0.0, 0.0] => open = shares[1],
            [1.0, 1.0] => solid = shares[0],
            _ => break,
        }
    }
    Piece::Unsettled
}

/// The tiny circle round a hit. Its turns are measured from the way that was being taken.
struct Circle {
    at: Point,
    radius: f64,
    way: Point,
    forwards: f64,
}

impl Circle {
    fn point(&self, turn: f64) -> Point {
        polar(self.at, self.radius, self.forwards + turn)
    }

    /// The turns at which a smooth wall cuts it, by the gradient of the margin.
    fn estimate(&self, boundary: &mut Boundary, switch: Switch) -> [f64; 2] {
        let Self { at, radius, way, .. } = *self;
        let axes = [[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]];
        let [east, west, north, south] =
            boundary.read(switch, axes.map(|axis| ahead(at, axis, radius))).margins;
        let gradient = [0.5 * (east - west), 0.5 * (north - south)];

        // The rise of the margin over one radius into the wall.
        let rise = (gradient[0] * gradient[0] + gradient[1] * gradient[1])
            .sqrt()
            .copysign(gradient[0] * way[0] + gradient[1] * way[1]);
        let inwards = [gradient[0] / rise, gradient[1] / rise];
        let along = [-inwards[1], inwards[0]];
        let [left, right] =
            boundary.read(switch, [ahead(at, along, radius), ahead(at, along, -radius)]).margins;
        let turn = angles::atan2(
            way[0] * inwards[1] - way[1] * inwards[0],
            way[0] * inwards[0] + way[1] * inwards[1],
        );
        [turn + FRAC_PI_2 + left / rise, turn - FRAC_PI_2 - right / rise]
    }

    /// Where bisection would end. Its last brackets are checked, and `None` if they do not hold.
    fn cut_by(&self, boundary: &mut Boundary, switch: Switch) -> Option<Brackets> {
        const MOST_ROUNDS: usize = 3;
        /// A path that is nearer than this angle to the wall's own may count as meeting a corner.
        const GRAZING: f64 = 0.01;
        let mut turns = self.estimate(boundary, switch);
        let is_clear = |turn: f64| (GRAZING..PI - GRAZING).contains(&turn);
        if !(is_clear(turns[0]) && is_clear(-turns[1])) {
            return None;
        }
        for _ in 0..MOST_ROUNDS {
            let sides @ [[a, b], [c, d]] =
                bisect_circle(|side, turn| turn.abs() < turns[side].abs());
            let points = [self.point(a), self.point(b), self.point(c), self.point(d)];
            let readings = boundary.read(switch, points);
            if readings.truths == [1.0, 0.0, 1.0, 0.0] {
                return Some(sides);
            }
            turns = [0, 1].map(|side| {
                let [solid, open] = sides[side];
                let [inner, outer] = [readings.margins[2 * side], readings.margins[2 * side + 1]];
                solid + (open - solid) * inner / (inner - outer)
            });
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::arena::world::World;
    use crate::language::tests::scenario;
    use crate::numerics::random::Random;
    use crate::sim::Run;

    #[test]
    fn newtons_method_ends_where_bisection_does() {
        for wall in [
            "(x-30)^2+(y-30)^2>29^2",
            "hypot(x-20,y-31)<0.7 | hypot(x-40,y-31)<9",
            "((x-30)/20)^2+((y-30)/7)^2>=1",
            "abs(x-30)<0.3 & not(abs(y-30)<4)",
            "y<20+3*sin(x/2)+cos(x*y/50)",
            "max(abs(x-30),abs(y-30))>12",
            "abs(mod(x,10)-5)<1 & min(y,60-y)>9",
            "(x+1)^1.5+exp(y/12)-x*y/(1+x)>200",
        ] {
            let text = format!("arena 60, 60, walls / wall {wall} / each a, 1 / speed=1 / end");
            let run = Run::start(&scenario(&text).0.setup).unwrap();
            let walls = run.state::<World>().terrain.walls.as_deref().unwrap();
            let mut random = Random::new(1, 0);
            let mut hits = 0;
            let mut smooth_hits = 0;
            while hits < 400 {
                let from = [random.between(6.0, 54.0), random.between(6.0, 54.0)];
                let way = polar([0.0; 2], random.between(0.1, 6.0), random.angle());
                if walls.is_solid(from) {
                    continue;
                }
                let mut quick = Tracer::new(walls);
                let mut plain = Tracer { shortest_smooth: 2.0, ..Tracer::new(walls) };
                let share = plain.first_hit(from, way);
                assert_eq!(quick.first_hit(from, way), share, "{wall}: {from:?} {way:?}");
                if let Some(at) = share.map(|share| ahead(from, way, share)) {
                    assert_eq!(
                        quick.slant(at, way),
                        plain.slant(at, way),
                        "{wall}: {from:?} {way:?}"
                    );
                    hits += 1;
                    smooth_hits += usize::from(quick.switch.is_some());
                }
            }
            assert!(smooth_hits > 360, "{wall}: only {smooth_hits}");
        }
    }
}
