//! A design worked out: a list of parts, and a list of the pairs that they mesh in.

use crate::check::Member;
use crate::pair::Pair;
use crate::part::{Part, Placing};
use crate::spec::Design;
use kurbo::Circle;

/// The geometry of a design. [`crate::kinds`] makes it, and everything else only reads it.
#[derive(Clone, Debug)]
pub struct Model {
    /// With the addendum filled in where it was solved for.
    pub design: Design,
    /// The driver first, and each beside those that it meshes with.
    pub parts: Vec<Part>,
    /// Parts that have no flanks to mesh with are in none.
    pub pairs: Vec<Pair>,
    /// Where the parts are more than one pair on fixed axes.
    pub train: Option<Train>,
}

/// Parts that turn together about parallel axes, some of which go round the Z axis.
#[derive(Clone, Debug)]
pub struct Train {
    /// One for each piece: a part may be there several times.
    pub places: Vec<TrainPlace>,
    /// Plain pins, which are bought and so have no files.
    pub pins: Vec<LoosePin>,
    /// Each pair as a design of its own, under its share of the load.
    pub meshes: Vec<Model>,
    /// The radians of the input after which the train looks the same, and the pitches that its teeth roll in them.
    pub period: [f64; 2],
    /// What drives and what is held, as a sentence.
    pub motion: String,
}

/// One piece of a train. Rates are radians about +Z for each radian of the input.
#[derive(Clone, Copy, Debug)]
pub struct TrainPlace {
    pub member: Member,
    /// Its sense is that against the line of centres.
    pub placing: Placing,
    /// Of the piece, and of its axis round the origin.
    pub spin: f64,
    pub orbit: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct LoosePin {
    pub circle: Circle,
    pub orbit: f64,
}

impl Model {
    /// Of parts that stay on their axes.
    pub fn new(design: Design, parts: Vec<Part>, pairs: Vec<Pair>) -> Self {
        Self {
            design,
            parts,
            pairs,
            train: None,
        }
    }

    /// Whether its parts have been put together.
    pub fn is_in_mesh(&self) -> bool {
        self.train.is_some() || !self.pairs.is_empty()
    }

    /// Everywhere that a `part` is in the assembly.
    pub fn placings(&self, part: &Part) -> Vec<Placing> {
        let own = |train: &Train| {
            train
                .places
                .iter()
                .filter(|place| place.member == part.member)
                .map(|place| place.placing)
                .collect()
        };
        self.train.as_ref().map_or_else(|| vec![part.placing], own)
    }

    /// A `pair`, in the model of which it is the only one.
    pub fn alone<'a>(&'a self, pair: &'a Pair) -> (&'a Self, &'a Pair) {
        let mut meshes = self
            .train
            .iter()
            .flat_map(|train| &train.meshes)
            .flat_map(|model| model.pairs.iter().map(move |own| (model, own)));
        meshes
            .find(|(_, own)| own.members == pair.members)
            .unwrap_or((self, pair))
    }

    pub fn part(&self, member: Member) -> Option<&Part> {
        self.parts.iter().find(|part| part.member == member)
    }

    /// The parts that [can be built](Part::can_be_built).
    pub fn whole_parts(&self) -> impl Iterator<Item = &Part> {
        self.parts.iter().filter(|part| part.can_be_built())
    }

    /// The first pair that `member` is in, and whether it is that pair's pinion (0) or its wheel (1).
    pub fn pair_of(&self, member: Member) -> Option<(&Pair, usize)> {
        self.pairs
            .iter()
            .find_map(|pair| Some((pair, pair.members.iter().position(|&own| own == member)?)))
    }

    /// The parts that `member` is meant to mesh with, whether it can or not: its neighbours in the list.
    pub fn mates_of(&self, member: Member) -> impl Iterator<Item = &Part> {
        self.parts.windows(2).filter_map(move |two| {
            Some(&two[1 - two.iter().position(|part| part.member == member)?])
        })
    }
}
