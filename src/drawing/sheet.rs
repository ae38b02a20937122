//! The sheet model that all three formats are written from. Lengths are mm on A3, with y upwards.

use super::font::{self, LEADING};
use super::units::Units;
pub use crate::export::dxf::Align;
use crate::numeric;
use kurbo::{Affine, Arc, BezPath, Line, Point, Rect, Shape, Size, Vec2};
use std::f64::consts::{FRAC_1_SQRT_2, TAU};

/// The height of ordinary text.
pub const TEXT: f64 = 2.5;
/// Between the lines of a hatch, which rise at 45 degrees.
pub const HATCH: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    Hatch,
    Centre,
    Thin,
    Outline,
    Dimensions,
    Table,
    /// Of tables and the title block.
    Border,
    Frame,
    Text,
    /// The mark on a design that fails a check. It alone is red.
    Failed,
}

impl Layer {
    pub const ALL: [Self; 10] = [
        Self::Hatch,
        Self::Centre,
        Self::Thin,
        Self::Outline,
        Self::Dimensions,
        Self::Table,
        Self::Border,
        Self::Frame,
        Self::Text,
        Self::Failed,
    ];

    pub fn name(self) -> &'static str {
        [
            "HATCH",
            "CENTRE",
            "THIN",
            "OUTLINE",
            "DIMENSIONS",
            "TABLE",
            "BORDER",
            "FRAME",
            "TEXT",
            "FAILED",
        ][self as usize]
    }

    pub fn line_width(self) -> f64 {
        match self {
            Self::Frame | Self::Failed => 0.7,
            Self::Outline | Self::Border => 0.35,
            _ => 0.18,
        }
    }

    /// Dashes, and gaps as negative lengths; none for a full line.
    pub fn dashes(self) -> &'static [f64] {
        if self == Self::Centre {
            &[6.0, -1.0, 0.5, -1.0]
        } else {
            &[]
        }
    }
}

/// One line of text.
#[derive(Clone, Debug)]
pub struct Text {
    pub layer: Layer,
    pub words: String,
    /// On the baseline.
    pub at: Point,
    pub height: f64,
    pub align: Align,
    /// It reads upwards.
    pub turned: bool,
}

impl Text {
    pub fn new(words: impl Into<String>, at: impl Into<Point>, align: Align) -> Self {
        Self {
            layer: Layer::Text,
            words: words.into(),
            at: at.into(),
            height: TEXT,
            align,
            turned: false,
        }
    }

    pub fn width(&self) -> f64 {
        font::width(&self.words, self.height)
    }

    /// From a plane in which the baseline starts at the origin and runs along X.
    pub fn placement(&self) -> Affine {
        let turn = if self.turned {
            Affine::new([0.0, 1.0, -1.0, 0.0, 0.0, 0.0])
        } else {
            Affine::IDENTITY
        };
        turn.then_translate(self.at.to_vec2())
            .pre_translate((-0.5 * self.align as u8 as f64 * self.width(), 0.0).into())
    }

    /// With room for descenders and accents.
    pub fn bounds(&self) -> Rect {
        self.placement().transform_rect_bbox(Rect::new(
            0.0,
            -0.28 * self.height,
            self.width(),
            1.2 * self.height,
        ))
    }
}

/// What a dimension measures.
#[derive(Clone, Copy, Debug)]
pub enum Measure {
    /// Between two points, along X or along Y, with the dimension line at `line` on the other axis.
    Length {
        ends: [Point; 2],
        vertical: bool,
        line: f64,
    },
    Radius {
        centre: Point,
        on: Point,
    },
    /// Anticlockwise from the first end to the second, with the arc through them.
    Angle {
        vertex: Point,
        ends: [Point; 2],
    },
}

#[derive(Clone, Debug)]
pub struct Dimension {
    pub measure: Measure,
    /// Its text, in which `<>` stands for the measurement.
    pub pattern: String,
    /// Its lines, its arrows and, last, its text.
    pub parts: Vec<Item>,
}

#[derive(Clone, Debug)]
pub enum Item {
    Lines {
        layer: Layer,
        points: Vec<Point>,
        closed: bool,
    },
    /// Anticlockwise over `sweep` radians from `start`.
    Arc {
        layer: Layer,
        centre: Point,
        radius: f64,
        start: f64,
        sweep: f64,
    },
    Arrow([Point; 3]),
    /// The inside of a polygon.
    Hatch(Vec<Point>),
    Text(Text),
    Dimension(Dimension),
}

impl Item {
    pub fn line(layer: Layer, from: impl Into<Point>, to: impl Into<Point>) -> Self {
        Self::Lines {
            layer,
            points: vec![from.into(), to.into()],
            closed: false,
        }
    }

    pub fn rect(layer: Layer, Rect { x0, y0, x1, y1 }: Rect) -> Self {
        Self::Lines {
            layer,
            points: [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]
                .map(Point::from)
                .into(),
            closed: true,
        }
    }

    pub fn circle(layer: Layer, centre: Point, radius: f64) -> Self {
        Self::Arc {
            layer,
            centre,
            radius,
            start: 0.0,
            sweep: TAU,
        }
    }

    /// `text` in as many lines and as large, up to `height`, as `room` holds; centred in its depth.
    pub fn paragraph(layer: Layer, text: &str, room: Rect, height: f64, align: Align) -> Vec<Self> {
        let (height, lines) = font::fitted(text, height, [room.width(), room.height()]);
        let x = [room.x0, room.center().x, room.x1][align as usize];
        let first = room.center().y + height * (0.5 * LEADING * (lines.len() as f64 - 1.0) - 0.46);
        let line = |(i, words)| Text {
            layer,
            height,
            ..Text::new(words, (x, first - i as f64 * LEADING * height), align)
        };
        lines
            .into_iter()
            .enumerate()
            .map(line)
            .map(Self::Text)
            .collect()
    }

    /// Itself, or the parts of a dimension.
    pub fn parts(&self) -> &[Self] {
        if let Self::Dimension(dimension) = self {
            &dimension.parts
        } else {
            std::slice::from_ref(self)
        }
    }

    /// What a pen draws of it; an arrow is to be filled. Text and dimensions have no path of their own.
    pub fn path(&self) -> Option<(Layer, BezPath)> {
        let through = |points: &[Point], closed: bool| {
            let mut path = BezPath::new();
            points.iter().take(1).for_each(|&first| path.move_to(first));
            points.iter().skip(1).for_each(|&point| path.line_to(point));
            if closed && !points.is_empty() {
                path.close_path();
            }
            path
        };
        match self {
            Self::Lines {
                layer,
                points,
                closed,
            } => Some((*layer, through(points, *closed))),
            &Self::Arc {
                layer,
                centre,
                radius,
                start,
                sweep,
            } => Some((
                layer,
                Arc::new(centre, (radius, radius), start, sweep, 0.0).to_path(0.005),
            )),
            Self::Arrow(corners) => Some((Layer::Dimensions, through(corners, true))),
            Self::Hatch(polygon) => Some((Layer::Hatch, hatching(polygon))),
            Self::Text(_) | Self::Dimension(_) => None,
        }
    }

    /// Its path as straight strokes, closely enough to tell what it crosses.
    pub fn strokes(&self) -> Vec<Line> {
        let mut flat = BezPath::new();
        self.path()
            .into_iter()
            .for_each(|(_, path)| kurbo::flatten(path, 0.05, |element| flat.push(element)));
        flat.segments()
            .filter_map(|segment| segment.as_line())
            .collect()
    }

    pub fn as_text(&self) -> Option<&Text> {
        if let Self::Text(text) = self {
            Some(text)
        } else {
            None
        }
    }
}

/// The box around all of `items`.
pub fn bounds(items: &[Item]) -> Rect {
    let of = |item: &Item| match item {
        // These are most of a view, and need no path.
        Item::Lines { points, .. } if points.len() > 1 => {
            Some(numeric::bounds(points.iter().copied()))
        }
        _ => match item.path() {
            Some((_, path)) => (!path.is_empty()).then(|| path.bounding_box()),
            None => item.as_text().map(Text::bounds),
        },
    };
    items
        .iter()
        .flat_map(Item::parts)
        .filter_map(of)
        .reduce(|a, b| a.union(b))
        .unwrap_or_default()
}

/// Whether a stroke passes through a box.
pub fn crosses(Line { p0, p1 }: Line, Rect { x0, y0, x1, y1 }: Rect) -> bool {
    let reaches =
        p0.x.max(p1.x) > x0 && p0.x.min(p1.x) < x1 && p0.y.max(p1.y) > y0 && p0.y.min(p1.y) < y1;
    let is_left = |corner: (f64, f64)| (p1 - p0).cross(Point::from(corner) - p0) > 0.0;
    reaches
        && [(x1, y0), (x1, y1), (x0, y1)]
            .into_iter()
            .any(|corner| is_left(corner) != is_left((x0, y0)))
}

fn hatching(polygon: &[Point]) -> BezPath {
    let level = |point: &Point| (point.y - point.x) * FRAC_1_SQRT_2 / HATCH;
    let [low, high] =
        [f64::min, f64::max].map(|pick| polygon.iter().map(level).reduce(pick).unwrap_or_default());
    let mut path = BezPath::new();
    for line in (low.ceil() as i32..=high.floor() as i32).map(f64::from) {
        let edges = polygon.iter().zip(polygon.iter().cycle().skip(1));
        let cut = edges.filter(|(a, b)| (level(a) < line) != (level(b) < line));
        let mut ends: Vec<Point> = cut
            .map(|(a, b)| a.lerp(*b, (line - level(a)) / (level(b) - level(a))))
            .collect();
        ends.sort_by(|a, b| a.x.total_cmp(&b.x));
        for pair in ends.chunks_exact(2) {
            path.move_to(pair[0]);
            path.line_to(pair[1]);
        }
    }
    path
}

/// Items that share a place and a scale.
#[derive(Clone, Debug)]
pub struct View {
    pub items: Vec<Item>,
    /// Where the items' origin lies on the sheet.
    pub origin: Vec2,
    /// The sheet's mm for each mm of the part.
    pub scale: f64,
}

pub struct Sheet {
    pub title: String,
    /// As laid out.
    pub size: Size,
    /// The paper's mm for each mm of the layout.
    pub reduction: f64,
    pub units: Units,
    /// The main views first.
    pub views: Vec<View>,
}

impl Sheet {
    /// Every plain item, with its move to the sheet.
    pub fn marks(&self) -> impl Iterator<Item = (Affine, &Item)> {
        self.views.iter().flat_map(|view| {
            view.items
                .iter()
                .flat_map(Item::parts)
                .map(|item| (Affine::translate(view.origin), item))
        })
    }

    /// The lines of a layer on the sheet, and its arrows.
    pub fn paths(&self) -> [[BezPath; 2]; Layer::ALL.len()] {
        let mut paths: [[BezPath; 2]; Layer::ALL.len()] = Default::default();
        for (place, item) in self.marks() {
            if let Some((layer, path)) = item.path() {
                paths[layer as usize][usize::from(matches!(item, Item::Arrow(_)))]
                    .extend(place * path);
            }
        }
        paths
    }

    /// The text, in its places on the sheet.
    pub fn texts(&self) -> impl Iterator<Item = Text> {
        self.marks().filter_map(|(place, item)| {
            item.as_text().map(|text| Text {
                at: place * text.at,
                ..text.clone()
            })
        })
    }
}
