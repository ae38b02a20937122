//! Writes STEP (AP214): a part as one named solid, and an assembly of such parts.

mod shape;
mod template;

use super::PROGRAM;
use super::text::Ascii;
use crate::error::Result;
use crate::solid::Brep;
use crate::units::INCH;
use nalgebra::{Isometry3, Vector3};
use std::ops::Range;

/// mm: the file's stated accuracy, within which a reader takes two points as one.
const UNCERTAINTY: f64 = 1e-6;

/// The numbers below this are those of the contexts and of the assembly.
const FIRST_PART: u64 = 100;
/// The first number of a product's entities is that of its definition, and the next that of its shape.
const PRODUCT_SIZE: u64 = 10;

/// What every file of one design says about itself.
pub struct Heading<'a> {
    pub description: &'a str,
    pub inches: bool,
}

/// The file of one part. Its entities are numbered so that an assembly can take them as they are.
pub struct PartFile {
    pub bytes: Vec<u8>,
    name: String,
    entities: Range<usize>,
    numbers: Range<u64>,
}

impl Heading<'_> {
    fn scale(&self) -> f64 {
        super::scale(self.inches)
    }

    /// The file of a part that comes after `previous` in an assembly.
    pub fn part(&self, name: &str, brep: &Brep, previous: Option<&PartFile>) -> Result<PartFile> {
        brep.check()?;
        let first = previous.map_or(FIRST_PART, |part| part.numbers.end);
        let (template, shell) = shape::shell(brep, self.scale());
        let mut text = self.start(name);
        let (start, solid) = (text.bytes().len(), first + PRODUCT_SIZE);
        self.product(
            &mut text,
            first,
            name,
            "ADVANCED_BREP_SHAPE_REPRESENTATION",
            &format!("#{solid}"),
        );
        let shell = template.number(shell, 0, solid + 1);
        text.put(format!(
            "#{solid}=MANIFOLD_SOLID_BREP({},#{shell});\n",
            quoted(name)
        ));
        template.stamp(&mut text, solid + 1);
        let (entities, numbers) = (
            start..text.bytes().len(),
            first..solid + 1 + template.count(),
        );
        Ok(PartFile {
            bytes: finish(text)?,
            name: name.to_owned(),
            entities,
            numbers,
        })
    }

    /// The file of parts in mesh. The placements are in mm, and those of one part follow each other.
    pub fn assembly(&self, name: &str, parts: &[(&PartFile, Isometry3<f64>)]) -> Result<Vec<u8>> {
        const WHOLE: u64 = 20;
        const PLACEMENT_SIZE: usize = 20;
        // The placements take the numbers before the first part's, and then those after the last part's.
        let end = parts
            .iter()
            .map(|(part, _)| part.numbers.end)
            .fold(FIRST_PART, u64::max);
        let free = (2 * WHOLE..FIRST_PART).chain(end..).step_by(PLACEMENT_SIZE);
        let firsts: Vec<u64> = free.take(parts.len()).collect();
        let items: Vec<String> = firsts.iter().map(|first| format!("#{first}")).collect();
        let mut text = self.start(name);
        self.product(
            &mut text,
            WHOLE,
            name,
            "SHAPE_REPRESENTATION",
            &items.join(","),
        );
        let is_a_copy = |one: &(&PartFile, Isometry3<f64>), other: &(&PartFile, Isometry3<f64>)| {
            one.0.numbers == other.0.numbers
        };
        let name_of = |(number, (part, _)): (usize, &(&PartFile, _)), copies: usize| {
            if copies > 1 {
                format!("{} {}", part.name, number + 1)
            } else {
                part.name.clone()
            }
        };
        let names = parts.chunk_by(is_a_copy).flat_map(|copies| {
            copies
                .iter()
                .enumerate()
                .map(move |copy| name_of(copy, copies.len()))
        });
        for ((first, (part, placement)), name) in firsts.into_iter().zip(parts).zip(names) {
            let [
                place,
                origin,
                axis,
                across,
                usage,
                shape,
                moved,
                link,
                shown,
            ] = std::array::from_fn(|i| first + i as u64);
            text.put(format!(
                "#{place}=AXIS2_PLACEMENT_3D('',#{origin},#{axis},#{across});\n"
            ));
            for (id, kind, v) in [
                (
                    origin,
                    "CARTESIAN_POINT",
                    self.scale() * placement.translation.vector,
                ),
                (axis, "DIRECTION", placement * Vector3::z()),
                (across, "DIRECTION", placement * Vector3::x()),
            ] {
                text.put(format!("#{id}={kind}('',("))
                    .real::<13>(v.x)
                    .put(",")
                    .real::<13>(v.y)
                    .put(",")
                    .real::<13>(v.z)
                    .put("));\n");
            }
            let (name, definition) = (quoted(&name), part.numbers.start);
            text.put(format!(
                "#{usage}=NEXT_ASSEMBLY_USAGE_OCCURRENCE({name},{name},'',#{WHOLE},#{definition},$);\n\
                 #{shape}=PRODUCT_DEFINITION_SHAPE('','',#{usage});\n\
                 #{moved}=ITEM_DEFINED_TRANSFORMATION('','',#13,#{place});\n\
                 #{link}=(REPRESENTATION_RELATIONSHIP('','',#{},#{})\
                 REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{moved})SHAPE_REPRESENTATION_RELATIONSHIP());\n\
                 #{shown}=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{link},#{shape});\n",
                definition + 1,
                WHOLE + 1,
            ));
        }
        text.reserve(parts.iter().map(|(part, _)| part.bytes.len()).sum());
        for (part, _) in parts.chunk_by(is_a_copy).map(|copies| copies[0]) {
            text.put(&part.bytes[part.entities.clone()]);
        }
        finish(text)
    }

    /// The header, the units, and the origin (#13). The time stamp is fixed, so that the bytes are.
    fn start(&self, name: &str) -> Ascii {
        let (name, description, program) =
            (quoted(name), quoted(self.description), quoted(PROGRAM));
        let mut text = Ascii::default();
        text.put(format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(({description}),'2;1');\n\
             FILE_NAME({name},'1970-01-01T00:00:00',(''),(''),{program},{program},'');\n\
             FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\nDATA;\n\
             #1=APPLICATION_CONTEXT('core data for automotive mechanical design processes');\n\
             #2=APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,#1);\n\
             #3=PRODUCT_CONTEXT('',#1,'mechanical');\n\
             #4=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');\n\
             #5=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));\n\
             #6=(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT());\n\
             #8=UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({:.1E}),#7,'distance_accuracy_value','');\n\
             #10=CARTESIAN_POINT('',(0.0,0.0,0.0));\n#11=DIRECTION('',(0.0,0.0,1.0));\n\
             #12=DIRECTION('',(1.0,0.0,0.0));\n#13=AXIS2_PLACEMENT_3D('',#10,#11,#12);\n",
            UNCERTAINTY * self.scale(),
        ));
        const MILLIMETRE: &str = "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))";
        text.put(match self.inches {
            false => format!("#7={MILLIMETRE};\n"),
            true => format!(
                "#7=(CONVERSION_BASED_UNIT('INCH',#14)LENGTH_UNIT()NAMED_UNIT(#15));\n\
                 #14=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({INCH}),#16);\n\
                 #15=DIMENSIONAL_EXPONENTS(1.0,0.0,0.0,0.0,0.0,0.0,0.0);\n#16={MILLIMETRE};\n"
            ),
        });
        text
    }

    /// A named product, whose shape is a representation of this `kind` that holds `items`.
    fn product(&self, text: &mut Ascii, first: u64, name: &str, kind: &str, items: &str) {
        let [
            definition,
            shape,
            context,
            product,
            version,
            category,
            property,
            link,
        ] = std::array::from_fn(|i| first + i as u64);
        let (name, description) = (quoted(name), quoted(self.description));
        text.put(format!(
            "#{definition}=PRODUCT_DEFINITION('design','',#{version},#4);\n\
             #{shape}={kind}({name},(#13,{items}),#{context});\n\
             #{context}=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#8))\
             GLOBAL_UNIT_ASSIGNED_CONTEXT((#7,#5,#6))REPRESENTATION_CONTEXT('','3D'));\n\
             #{product}=PRODUCT({name},{name},{description},(#3));\n\
             #{version}=PRODUCT_DEFINITION_FORMATION('','',#{product});\n\
             #{category}=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#{product}));\n\
             #{property}=PRODUCT_DEFINITION_SHAPE('','',#{definition});\n\
             #{link}=SHAPE_DEFINITION_REPRESENTATION(#{property},#{shape});\n"
        ));
    }
}

fn finish(mut text: Ascii) -> Result<Vec<u8>> {
    text.put("ENDSEC;\nEND-ISO-10303-21;\n");
    text.finish()
}

/// A string of ISO 10303-21, cut to a length that every reader takes.
fn quoted(words: &str) -> String {
    let escaped = |letter: char| match letter {
        // Some readers take a doubled quote before a comma or a bracket for the end of the string.
        '\'' | '\\' => format!("\\X\\{:02X}", u32::from(letter)),
        ' '..='~' => letter.into(),
        _ if letter.is_control() => " ".into(),
        '\0'..='\u{FFFF}' => format!("\\X2\\{:04X}\\X0\\", u32::from(letter)),
        _ => format!("\\X4\\{:08X}\\X0\\", u32::from(letter)),
    };
    format!(
        "'{}'",
        words.chars().take(200).map(escaped).collect::<String>()
    )
}
