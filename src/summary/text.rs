//! The summary as a page of text.

use super::Summary;
use crate::check::{Check, Remedy, Status};
use std::fmt::{self, Write};

const WIDTH: usize = 100;

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}: {}", self.title(), self.verdict_in_words())?;
        writeln!(
            f,
            "{}",
            self.subtitle().map(|line| line + "\n").unwrap_or_default()
        )?;
        findings(f, &self.checks)?;
        let (members, rows) = self.gear_rows();
        write!(f, "\n{:<36}", "mm, degrees")?;
        members
            .iter()
            .try_for_each(|member| write!(f, "{member:>13}"))?;
        for (label, cells) in rows {
            write!(f, "\n{label:<36}")?;
            cells
                .iter()
                .try_for_each(|cell| write!(f, "{:>13}", cell.as_deref().unwrap_or("-")))?;
        }
        writeln!(f)?;
        section(
            f,
            self.mesh_rows().into_iter().map(|(label, value)| {
                (
                    format!(
                        "{label}  {value:>0$}",
                        47_usize.saturating_sub(label.chars().count())
                    ),
                    String::new(),
                )
            }),
        )?;
        let stages = members.iter().flat_map(|&member| {
            (1..)
                .map(move |i| format!("{:<16}", format!("{member} stage {i}")))
                .zip(self.stage_lines(member))
        });
        section(f, stages)?;
        let stresses = self.stress_rows();
        let [labels, values] = [0, 1].map(|column| {
            stresses
                .iter()
                .map(|row| row[column].chars().count())
                .max()
                .unwrap_or(0)
        });
        section(
            f,
            stresses.iter().map(|[what, value, method]| {
                (
                    format!("{what:<labels$}  {value:>values$} "),
                    method.clone(),
                )
            }),
        )
    }
}

impl Summary {
    pub(super) fn verdict_in_words(&self) -> &'static str {
        match self.verdict() {
            Status::Pass => "PASS",
            Status::Warn => "PASS, WITH WARNINGS",
            Status::Fail => "FAIL",
        }
    }
}

/// Each check, and under it its remedies. Those that the check before has too are not repeated.
pub(super) fn findings(f: &mut impl Write, checks: &[Check]) -> fmt::Result {
    let flags = |check: &Check| check.remedies.iter().map(Remedy::flags).collect::<String>();
    let befores = [None].into_iter().chain(
        checks
            .iter()
            .map(|check| Some(flags(check)).filter(|flags| !flags.is_empty())),
    );
    checks
        .iter()
        .zip(befores)
        .try_for_each(|(check, before)| finding(f, check, before == Some(flags(check))))
}

/// A remedy's flags are on a line that is never broken.
fn finding(f: &mut impl Write, check: &Check, is_as_above: bool) -> fmt::Result {
    let status = if check.status == Status::Pass {
        "ok".to_owned()
    } else {
        check.status.to_string().to_uppercase()
    };
    let lead = format!("{status:<5} {:<22}", check.subject());
    if is_as_above {
        return wrapped(
            f,
            &lead,
            &format!("{}; the remedies above clear this too", check.finding),
        );
    }
    wrapped(f, &lead, &check.message)?;
    let margin = " ".repeat(lead.chars().count());
    // The message ends on the first.
    for (i, remedy) in check
        .remedies
        .iter()
        .filter(|remedy| !remedy.set.is_empty())
        .enumerate()
    {
        if i > 0 {
            wrapped(f, &margin, &format!("or {}", remedy.text))?;
        }
        writeln!(f, "{margin}   {}", remedy.flags())?;
    }
    Ok(())
}

/// An empty line and then each `(lead, text)`, if there are any.
fn section(f: &mut impl Write, lines: impl Iterator<Item = (String, String)>) -> fmt::Result {
    for (i, (lead, text)) in lines.enumerate() {
        f.write_str(if i == 0 { "\n" } else { "" })?;
        wrapped(f, &lead, &text)?;
    }
    Ok(())
}

/// `lead`, then `text` broken at spaces and hung under its own start.
pub(super) fn wrapped(f: &mut impl Write, lead: &str, text: &str) -> fmt::Result {
    let (indent, mut line) = (lead.chars().count(), lead.to_owned());
    for word in text.split_whitespace() {
        if line.chars().count() > indent
            && line.chars().count() + word.len() >= WIDTH.max(indent + 40)
        {
            writeln!(f, "{line}")?;
            line = " ".repeat(indent);
        }
        line = format!("{line} {word}");
    }
    writeln!(f, "{}", line.trim_end())
}
