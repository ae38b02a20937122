//! Keeps the record of where each factor came from: given, computed or assumed.

use crate::check::Member;
use crate::figures::FactorRecord;
use crate::spec::load::Load;

/// The factors by which the nominal load grows in service.
#[derive(Clone, Copy, Debug)]
pub struct LoadFactors {
    /// K_A K_gamma K_v.
    pub service: f64,
    /// K_beta K_alpha, for an uneven load: on the flank, and in the root.
    pub uneven: [f64; 2],
}

pub struct Factors<'a> {
    load: &'a Load,
    pub record: FactorRecord,
}

impl<'a> Factors<'a> {
    pub fn new(load: &'a Load) -> Self {
        Self {
            load,
            record: FactorRecord::default(),
        }
    }

    /// What the spec gives for `key`, or else what was `computed`, or else what is assumed.
    pub fn factor(
        &mut self,
        member: Option<Member>,
        key: &'static str,
        computed: Option<f64>,
    ) -> f64 {
        let given = self.load.given(key, member.unwrap_or(Member::Pinion));
        let value = given
            .or(computed)
            .or(self.load.assumed(key, member))
            .unwrap_or(1.0);
        self.record.factors.set(member, key, value);
        if given.is_some() {
            self.record.given.set(member, key, value);
        } else if computed.is_none() {
            self.record.assumed.set(member, key, value);
        }
        value
    }

    /// An input that is `given`, or else assumed to be the `usual` one.
    pub fn input(
        &mut self,
        member: Option<Member>,
        key: &'static str,
        given: Option<f64>,
        usual: f64,
    ) -> f64 {
        if given.is_none() {
            self.record.assumed.set(member, key, usual);
        }
        given.unwrap_or(usual)
    }

    /// As [`Self::input`], for a key of `[load]`.
    pub fn setting(&mut self, key: &'static str, usual: f64) -> f64 {
        self.input(None, key, self.load.given(key, Member::Pinion), usual)
    }

    pub fn accuracy_grade(&mut self) -> f64 {
        self.setting("accuracy_grade", 7.0)
    }
}
