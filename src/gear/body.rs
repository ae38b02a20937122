//! What holds the teeth: bore, keyway and hub, or the rim of a ring or a rack.

use crate::check::{Check, Member};
use crate::error::{Error, Result};
use crate::numeric::last_that_holds;
use crate::profile::Tooth;
use crate::spec::{GearSpec, Keyway};

/// DIN 6885-1: up to this bore, the keyway's width and its depth in the hub, mm. The first row starts at 6.
#[rustfmt::skip]
const DIN_6885: [[f64; 3]; 20] = [
    [8.0, 2.0, 1.0], [10.0, 3.0, 1.4], [12.0, 4.0, 1.8], [17.0, 5.0, 2.3], [22.0, 6.0, 2.8],
    [30.0, 8.0, 3.3], [38.0, 10.0, 3.3], [44.0, 12.0, 3.3], [50.0, 14.0, 3.8], [58.0, 16.0, 4.3],
    [65.0, 18.0, 4.4], [75.0, 20.0, 4.9], [85.0, 22.0, 5.4], [95.0, 25.0, 5.4], [110.0, 28.0, 6.4],
    [130.0, 32.0, 7.4], [150.0, 36.0, 8.4], [170.0, 40.0, 9.4], [200.0, 45.0, 10.4], [230.0, 50.0, 11.4],
];

/// The standard keyway's width and depth for a bore.
fn din_6885(bore: f64) -> Option<[f64; 2]> {
    DIN_6885.iter().find(|row| bore >= 6.0 && bore <= row[0]).map(|&[_, width, depth]| [width, depth])
}

/// Modules of rim on a ring or a rack by default: ISO 6336-3 rates one this thick as solid.
const RIM: f64 = 3.5;

/// All in mm.
#[derive(Clone, Debug, Default)]
pub struct Body {
    /// Its diameter.
    pub bore: Option<f64>,
    /// Width and depth. It is centred on +X, and its top is at `x = bore / 2 + depth`.
    pub keyway: Option<[f64; 2]>,
    /// Diameter, and length beyond the face on the +Z side.
    pub hub: Option<[f64; 2]>,
    /// The least metal under the roots: to a ring's outside, a rack's back, the keyway, the bore or the axis.
    pub rim: f64,
}

impl Body {
    pub fn new(spec: &GearSpec, member: Member, tooth: &Tooth, module: f64) -> Result<Self> {
        let centrode = tooth.frame.centrode;
        let Some(root) = centrode.radius_at(tooth.root_height()) else {
            return Ok(Self { rim: spec.rim_thickness.unwrap_or(RIM * module), ..Self::default() });
        };
        if centrode.is_ring() {
            return Ok(Self {
                rim: spec.outside_diameter.map_or(RIM * module, |outside| 0.5 * outside - root),
                ..Self::default()
            });
        }
        Self::on_shaft(spec, member, root)
    }

    /// The body of a gear whose teeth begin `root` mm from its axis.
    pub fn on_shaft(spec: &GearSpec, member: Member, root: f64) -> Result<Self> {
        let bore = spec.bore.unwrap_or(0.0);
        let refuse =
            |key: &str, message: String, hint: String| Error::at(format!("{member}.{key}"), message).with_hint(hint);
        let keyway = match spec.keyway {
            Some(Keyway::Sized { width, .. }) if width >= 0.95 * bore => {
                let message = format!("{member}.keyway.width = {width} is too wide for a bore of {bore}");
                return Err(refuse("keyway.width", message, format!("use about {:.1}", 0.3 * bore)));
            }
            Some(Keyway::Sized { width, depth }) => Some([width, depth]),
            Some(Keyway::Din6885) => {
                let size = din_6885(bore).ok_or_else(|| {
                    let message =
                        format!("DIN 6885 has keyways for bores from 6 to 230 mm, and {member}.bore is {bore}");
                    refuse("keyway", message, "give its size: keyway = { width = 1.5, depth = 0.7 }".into())
                })?;
                Some(size)
            }
            None => None,
        };
        let mut body = Self { bore: spec.bore, keyway, hub: spec.hub, rim: 0.0 };
        body.rim = root - body.hole_radius();
        if let Some([diameter, _]) = spec.hub.filter(|_| body.rim > 0.0) {
            let [least, most] = [2.002 * body.hole_radius(), 1.998 * root];
            if diameter <= least || diameter >= most {
                let message = format!("{member}.hub.diameter = {diameter} does not lie between the hole and the roots");
                return Err(refuse(
                    "hub.diameter",
                    message,
                    format!("use more than {least:.2} and less than {most:.2}"),
                ));
            }
        }
        Ok(body)
    }

    /// How far from the axis the bore and its keyway reach.
    pub fn hole_radius(&self) -> f64 {
        let bore = 0.5 * self.bore.unwrap_or(0.0);
        self.keyway.map_or(bore, |[width, depth]| (bore + depth).hypot(0.5 * width))
    }

    /// Holds the rim against the tooth's `depth`. `None` for a solid gear, which has no rim.
    pub fn check(&self, tooth: Option<&Tooth>, depth: f64) -> Option<Check> {
        let outside = tooth
            .map(|tooth| (tooth.frame.centrode, tooth.root_height()))
            .filter(|(centrode, _)| centrode.curvature <= 0.0);
        let up = |length: f64| (100.0 * length - 1e-9).ceil() / 100.0;
        let (under, remedy) = match outside.map(|(centrode, root)| centrode.radius_at(root - depth)) {
            Some(Some(radius)) => {
                ("outside the roots", format!("use an outside_diameter of {:.2} or more", up(2.0 * radius)))
            }
            Some(None) => ("under the roots", format!("use a rim_thickness of {:.2} or more", up(depth))),
            None => {
                let room = self.hole_radius() + self.rim - depth;
                let fits = |bore: f64| {
                    let keyway = if self.keyway == self.bore.and_then(din_6885) {
                        self.keyway.and(din_6885(bore.max(6.0)))
                    } else {
                        self.keyway
                    };
                    Self { bore: Some(bore), keyway, ..*self }.hole_radius() <= room
                };
                let bore = (100.0 * last_that_holds(fits, 0.0, self.bore?, 40) + 1e-6).floor() / 100.0;
                let remedy = if bore >= self.keyway.map_or(0.01, |[width, _]| (2.0 * width).min(6.0)) {
                    format!("use a bore of {bore:.2} or less")
                } else {
                    "use more teeth, or make the gear one piece with its shaft".into()
                };
                (
                    if self.keyway.is_some() {
                        "between the keyway and the roots"
                    } else {
                        "between the bore and the roots"
                    },
                    remedy,
                )
            }
        };
        Some(match self.rim {
            rim if rim <= 0.0 => {
                Check::fail("rim", format!("no metal is left {under}: they overlap by {:.3} mm; {remedy}", -rim))
            }
            rim if rim < depth * (1.0 - 1e-9) => {
                Check::warn("rim", format!("only {rim:.3} mm {under}, less than a tooth's depth; {remedy}"))
            }
            rim => Check::pass("rim", format!("{rim:.3} mm {under}")),
        })
    }
}
