//! The entities of a STEP solid, formatted once and then stamped out for each sector.

use crate::export::text::Ascii;
use rustc_hash::FxHashMap;
use std::f64::consts::TAU;
use truck_modeling::{EuclideanSpace, Point3, Vector3};

/// An entity of a [`SectorTemplate`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Id {
    index: u32,
    /// Whether there is one in each sector.
    pub repeats: bool,
    /// How many sectors on from the entity that refers to it.
    shift: i32,
}

impl Id {
    pub fn shifted(self, sectors: i32) -> Self {
        Self {
            shift: self.shift + sectors,
            ..self
        }
    }
}

/// What differs from sector to sector.
#[derive(Clone, Copy)]
enum Slot {
    Id(Id),
    /// The x and y of a point.
    Point([f64; 2]),
    /// The x and y of a direction.
    Direction([f64; 2]),
}

/// Fixed text, and the offsets in it at which slots are filled in.
#[derive(Default)]
struct Block {
    text: Ascii,
    slots: Vec<(usize, Slot)>,
    count: u32,
}

impl Block {
    fn slot(&mut self, slot: Slot) -> &mut Ascii {
        self.slots.push((self.text.bytes().len(), slot));
        &mut self.text
    }
}

pub struct SectorTemplate {
    /// What is there once, and what is there in each sector.
    blocks: [Block; 2],
    sectors: u32,
    /// The file's units for each mm.
    pub scale: f64,
    /// The points and directions so far, by whether they are directions, whether they repeat, and their bits.
    known: FxHashMap<(bool, bool, [u64; 3]), Id>,
}

impl SectorTemplate {
    pub fn new(sectors: u32, scale: f64) -> Self {
        Self {
            blocks: Default::default(),
            sectors,
            scale,
            known: FxHashMap::default(),
        }
    }

    fn open(&mut self, repeats: bool) -> (Id, &mut Block) {
        let block = &mut self.blocks[usize::from(repeats)];
        let id = Id {
            index: block.count,
            repeats,
            shift: 0,
        };
        block.count += 1;
        block.text.put("#");
        block.slot(Slot::Id(id)).put("=");
        (id, block)
    }

    /// An entity from a `pattern`, in which each `@` stands for one of `ids` and each `%` for one of `reals`.
    pub fn add(&mut self, repeats: bool, pattern: &str, ids: &[Id], reals: &[f64]) -> Id {
        let (id, block) = self.open(repeats);
        let (mut ids, mut reals) = (ids.iter(), reals.iter());
        for letter in pattern.bytes() {
            if let Some(&id) = (letter == b'@').then(|| ids.next()).flatten() {
                block.text.put("#");
                block.slot(Slot::Id(id));
            } else if let Some(&real) = (letter == b'%').then(|| reals.next()).flatten() {
                block.text.real::<9>(real);
            } else {
                block.text.put([letter]);
            }
        }
        block.text.put(";\n");
        id
    }

    pub fn point(&mut self, repeats: bool, point: Point3) -> Id {
        self.triple(false, repeats, self.scale * point.to_vec())
    }

    pub fn direction(&mut self, repeats: bool, direction: Vector3) -> Id {
        self.triple(true, repeats, direction)
    }

    fn triple(&mut self, is_direction: bool, repeats: bool, Vector3 { x, y, z }: Vector3) -> Id {
        let key = (
            is_direction,
            repeats && (x, y) != (0.0, 0.0),
            [x, y, z].map(|value| (value + 0.0).to_bits()),
        );
        if let Some(&id) = self.known.get(&key) {
            return id;
        }
        let (id, block) = self.open(key.1);
        block.text.put(if is_direction {
            "DIRECTION('',("
        } else {
            "CARTESIAN_POINT('',("
        });
        match is_direction {
            true => block.slot(Slot::Direction([x, y])).put(",").real::<13>(z),
            false => block.slot(Slot::Point([x, y])).put(",").real::<9>(z),
        }
        .put("));\n");
        self.known.insert(key, id);
        id
    }

    /// How many entities it makes.
    pub fn count(&self) -> u64 {
        u64::from(self.blocks[0].count) + u64::from(self.sectors) * u64::from(self.blocks[1].count)
    }

    /// The number of an entity, seen from `sector`, when the template's numbers begin at `first`.
    pub fn number(&self, id: Id, sector: u32, first: u64) -> u64 {
        let sector = if id.shift == 0 {
            sector
        } else {
            (sector as i32 + id.shift).rem_euclid(self.sectors as i32) as u32
        };
        let before =
            u64::from(self.blocks[0].count) + u64::from(sector) * u64::from(self.blocks[1].count);
        first + u64::from(id.index) + if id.repeats { before } else { 0 }
    }

    /// Writes all the entities, numbered from `first`.
    pub fn stamp(&self, out: &mut Ascii, first: u64) {
        let size = |block: &Block| block.text.bytes().len() + 10 * block.slots.len();
        out.reserve(size(&self.blocks[0]) + self.sectors as usize * size(&self.blocks[1]));
        let copies = (0..self.sectors).map(|sector| (&self.blocks[1], sector));
        for (block, sector) in [(&self.blocks[0], 0)].into_iter().chain(copies) {
            let (sin, cos) = (TAU * f64::from(sector) / f64::from(self.sectors)).sin_cos();
            let mut written = 0;
            for &(offset, slot) in &block.slots {
                out.put_part(&block.text, written..offset);
                written = offset;
                match slot {
                    Slot::Id(id) => out.whole(self.number(id, sector, first)),
                    Slot::Point([x, y]) => out
                        .real::<9>(cos * x - sin * y)
                        .put(",")
                        .real::<9>(sin * x + cos * y),
                    Slot::Direction([x, y]) => out
                        .real::<13>(cos * x - sin * y)
                        .put(",")
                        .real::<13>(sin * x + cos * y),
                };
            }
            out.put_part(&block.text, written..block.text.bytes().len());
        }
    }
}
