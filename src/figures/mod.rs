//! Everything that the summary states in numbers, as types. A field's name is its key in `summary.json`.
//!
//! `None` says that a figure does not apply or has no bound. A failure is never `None`, and a NaN or an
//! infinity is refused when the figures are [serialised](Figures::serialise). `docs/summary.md` explains each key.

mod mesh;
mod part;
mod stress;
mod tools;
mod value;

pub use mesh::*;
pub use part::*;
pub use stress::*;
pub use tools::*;
pub use value::{floored, rounded};

use crate::check::{Check, CheckKey, Member, Status};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_with::skip_serializing_none;

/// What has been found out about a design so far. Each analysis adds its checks and fills in its figures.
#[derive(Clone, Debug, Default)]
pub struct Findings {
    pub checks: Vec<Check>,
    pub figures: Figures,
    /// In a remedy's trial: the checks that it is to clear.
    pub awaited: Vec<CheckKey>,
}

impl Findings {
    /// Whether an awaited check has come out badly. The trial is then over, and a kind need not run its parts together.
    pub fn is_lost(&self) -> bool {
        self.checks
            .iter()
            .any(|check| check.status > Status::Pass && self.awaited.contains(&check.key()))
    }
}

#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct Figures {
    pub name: String,
    pub kind: Option<&'static str>,
    pub module: Option<f64>,
    /// Where the spec is written in inches. The figures are mm all the same.
    pub length_units: Option<&'static str>,
    pub helix_angle: Option<f64>,
    pub herringbone: Option<bool>,
    /// The teeth and their size in words, where the helix and the normal module do not say that.
    #[serde(skip)]
    pub teeth_in_words: Option<String>,
    pub profile: ProfileFigures,
    pub output: Option<OutputFigures>,
    #[serde(flatten)]
    pub parts: ByMember<PartFigures>,
    #[serde(flatten, serialize_with = "pairs_by_name")]
    pub pairs: Vec<PairFigures>,
    pub set: Option<SetFigures>,
}

/// Of a planetary set or a cycloid drive as a whole.
#[derive(Clone, Debug, Serialize)]
pub struct SetFigures {
    /// The input's speed over the output's; negative where they turn opposite ways.
    pub ratio: f64,
    #[serde(flatten)]
    pub extra: Extra,
}

#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct ProfileFigures {
    pub on: Option<&'static str>,
    pub shape: Option<&'static str>,
    /// Where they were solved for a contact ratio.
    pub addendum: Option<f64>,
    pub dedendum: Option<f64>,
    /// Of a profile from a file.
    pub units: Option<String>,
    pub fit: Option<FitFigures>,
}

/// How closely a smooth curve follows a drawn one.
#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct FitFigures {
    pub tolerance: f64,
    pub deviation: f64,
    pub from_chords: Option<f64>,
    pub facets: Option<f64>,
}

#[skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
pub struct OutputFigures {
    pub tolerance: f64,
    pub mesh_tolerance: f64,
    pub units: &'static str,
    pub kerf: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct PairFigures {
    pub members: [Member; 2],
    pub mesh: MeshFigures,
    pub stress: Option<StressFigures>,
}

impl Figures {
    /// The figures of the pair of these parts, to be filled in.
    pub fn pair(&mut self, members: [Member; 2]) -> &mut PairFigures {
        let index = self
            .pairs
            .iter()
            .position(|pair| pair.members == members)
            .unwrap_or_else(|| {
                self.pairs.push(PairFigures {
                    members,
                    mesh: MeshFigures::default(),
                    stress: None,
                });
                self.pairs.len() - 1
            });
        &mut self.pairs[index]
    }

    /// The mesh of two parts, in either order.
    pub fn mesh_of(&self, members: [Member; 2]) -> Option<&MeshFigures> {
        self.pairs
            .iter()
            .find(|pair| members.iter().all(|member| pair.members.contains(member)))
            .map(|pair| &pair.mesh)
    }
}

/// One pair is `mesh` and `stress`. Several stand under `meshes`, each named for its parts and with its own `stress`.
fn pairs_by_name<S: Serializer>(pairs: &[PairFigures], serializer: S) -> Result<S::Ok, S::Error> {
    #[skip_serializing_none]
    #[derive(Serialize)]
    struct WithStress<'a> {
        #[serde(flatten)]
        mesh: &'a MeshFigures,
        stress: Option<&'a StressFigures>,
    }
    let mut table = serializer.serialize_map(None)?;
    if let [only] = pairs {
        table.serialize_entry("mesh", &only.mesh)?;
        only.stress
            .iter()
            .try_for_each(|stress| table.serialize_entry("stress", stress))?;
    } else {
        let named = pairs.iter().map(
            |PairFigures {
                 members: [first, second],
                 mesh,
                 stress,
             }| {
                (
                    format!("{first}_{second}"),
                    WithStress {
                        mesh,
                        stress: stress.as_ref(),
                    },
                )
            },
        );
        table.serialize_entry("meshes", &Keyed(named.collect()))?;
    }
    table.end()
}

/// A table whose keys stay in the order in which they were first set.
#[derive(Clone, Debug)]
pub struct Keyed<K, V>(pub Vec<(K, V)>);

/// One entry for each part, under its name.
pub type ByMember<V> = Keyed<Member, V>;

impl<K, V> Default for Keyed<K, V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<K: PartialEq, V> Keyed<K, V> {
    pub fn get(&self, key: K) -> Option<&V> {
        self.0
            .iter()
            .find(|entry| entry.0 == key)
            .map(|entry| &entry.1)
    }

    pub fn set(&mut self, key: K, value: V) {
        match self.0.iter_mut().find(|entry| entry.0 == key) {
            Some(entry) => entry.1 = value,
            None => self.0.push((key, value)),
        }
    }

    /// The value at `key`, to be filled in.
    pub fn entry(&mut self, key: K) -> &mut V
    where
        V: Default,
    {
        let index = self
            .0
            .iter()
            .position(|entry| entry.0 == key)
            .unwrap_or_else(|| {
                self.0.push((key, V::default()));
                self.0.len() - 1
            });
        &mut self.0[index].1
    }

    pub fn values(&self) -> impl Iterator<Item = &V> {
        self.0.iter().map(|entry| &entry.1)
    }
}

impl<K: Serialize, V: Serialize> Serialize for Keyed<K, V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}
