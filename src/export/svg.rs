//! The outline to cut as SVG, at true size, for laser cutters.

use super::flat::cut_lines;
use super::text::Ascii;
use crate::error::Result;
use crate::markup::escaped;
use crate::numeric::bounds;
use crate::part::Part;
use crate::profile::{Arc, Contour, Tooth};
use crate::spec::output::{DxfStyle, Output};
use kurbo::{Affine, Point};

/// mm of paper round the part.
const MARGIN: f64 = 1.0;
/// mm. Laser drivers cut a line this thin, and engrave a thicker one.
const HAIRLINE: f64 = 0.025;

/// What the part's DXF holds, as arcs and lines, seen from +Z.
pub fn outline(part: &Part, tooth: &Tooth, output: &Output, title: &str) -> Result<Vec<u8>> {
    let (teeth, body) = cut_lines(
        part,
        tooth,
        &Output {
            dxf: DxfStyle::Arcs,
            ..output.clone()
        },
    )?;
    let teeth = Contour {
        vertices: teeth
            .iter()
            .map(|segment| (segment.arc.from, segment.arc.bulge))
            .collect(),
    };
    let (scale, unit) = (
        super::scale(output.inches),
        if output.inches { "in" } else { "mm" },
    );
    // SVG's y runs down the page.
    let contours: Vec<Contour> = [teeth]
        .iter()
        .chain(&body)
        .map(|contour| contour.mapped(Affine::FLIP_Y.then_scale(scale)))
        .collect();
    let points = contours
        .iter()
        .flat_map(|contour| contour.points(0.1 * MARGIN * scale));
    let page = bounds(points).inflate(MARGIN * scale, MARGIN * scale);
    let [x, y, width, height] =
        [page.x0, page.y0, page.width(), page.height()].map(|length| format!("{length:.4}"));

    let mut text = Ascii::default();
    text.put(format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}{unit}\" \
         height=\"{height}{unit}\" viewBox=\"{x} {y} {width} {height}\">\n<title>{}</title>\n",
        escaped(title)
    ));
    // One path, so that CAD takes the holes for holes.
    text.put(format!(
        "<path fill=\"none\" fill-rule=\"evenodd\" stroke=\"#000\" stroke-width=\"{:.5}\" d=\"",
        HAIRLINE * scale
    ));
    for contour in &contours {
        contour
            .vertices
            .iter()
            .take(1)
            .for_each(|&(start, _)| point(text.put("M"), start));
        contour.arcs().for_each(|arc| segment(&mut text, arc));
        text.put("Z\n");
    }
    text.put("\"/>\n");
    text.put("</svg>\n");
    text.finish()
}

fn point(text: &mut Ascii, point: Point) {
    text.real::<8>(point.x).put(" ").real::<8>(point.y);
}

fn segment(text: &mut Ascii, arc: Arc) {
    // Near a half circle the last digit of a radius moves its centre far, and some readers draw a long arc in coarse
    // chords. So none is over 23 degrees.
    if arc.bulge.abs() > 0.1 {
        let (middle, bulge) = (arc.at(0.5), (0.125 * arc.sweep()).tan());
        return [(arc.from, middle), (middle, arc.to)]
            .into_iter()
            .for_each(|(from, to)| segment(text, Arc { from, to, bulge }));
    }
    match arc.centre().map(|centre| centre.distance(arc.from)) {
        Some(radius) => text
            .put("A")
            .real::<8>(radius)
            .put(" ")
            .real::<8>(radius)
            .put(if arc.bulge > 0.0 {
                " 0 0 1 "
            } else {
                " 0 0 0 "
            }),
        None => text.put("L"),
    };
    point(text, arc.to);
}
