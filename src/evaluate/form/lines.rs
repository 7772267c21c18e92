//! The worst line of a surface, where each line has a zone of its own.

use rayon::prelude::*;

use super::line::Line;
use super::zone::{self, Found};
use super::{Judged, Layout, Zone};
use crate::evaluate::field::{Cut, Field, Sampling, Section, bounds};
use crate::evaluate::operator::search::{self, Family, Levels};
use crate::evaluate::operator::{Operator, Seats};
use crate::evaluate::{Member, Result};
use crate::results::Status;
use crate::shape::{Point, Uv, extremes};

/// A point within this share of a spacing from a line is sampled where it lies, as are all the points
/// of a probed ring. Even samples would cut the tip off it.
const ON_LINE: f64 = 0.05;
/// So many lines are fitted at a time, from the worst-looking down.
const BATCH: usize = 4;

/// The zone of each section of a family.
pub type Layouts<'f> = &'f (dyn Fn(&Section) -> Result<Layout> + Sync);

/// A family of sections of one surface.
#[derive(Clone, Copy)]
pub struct Lines<'f> {
    field: &'f Field,
    cut: Cut,
    layouts: Layouts<'f>,
    /// Whether the tolerance's filter is still to be run along each line.
    filters: bool,
}

impl<'f> Lines<'f> {
    /// Sections that pass through the tolerance's filter.
    pub fn new(field: &'f Field, cut: Cut, layouts: Layouts<'f>) -> Self {
        Self {
            field,
            cut,
            layouts,
            filters: true,
        }
    }

    /// The same sections, as they are cut.
    pub(super) fn unfiltered(self) -> Self {
        Self {
            filters: false,
            ..self
        }
    }
}

/// Judges the features of `set` by the worst line of some families.
pub fn judge_lines(operator: &Operator, set: &[Member], families: &[Lines]) -> Result<Vec<Judged>> {
    Found::rows(worst(operator, families)?, operator, set)
}

/// The worst line of some families.
pub(super) fn worst(operator: &Operator, families: &[Lines]) -> Result<Option<Found>> {
    let limit = operator.context.width(operator.tolerance)?;
    let mut found = None;
    for &lines in families {
        let Lines { field, cut, .. } = lines;
        let places = field.places_in(&cut);
        let levels = Levels::new(places.iter().map(|place| place[1]).collect());
        let is_filtered = lines.filters && operator.profile_filter().is_some();
        let sampling = if lines.filters {
            operator.sampling(field, &cut)?
        } else {
            operator.unit_sampling(field, &cut)
        };
        let mut family = Cutter {
            operator,
            lines,
            sampling,
            on_line: ON_LINE * level_spacing(field, &cut, &places),
            places,
            levels: &levels,
            is_filtered,
            factor: 0.0,
            found,
        };
        let first = family.laid_out(operator.first_sections(field, cut, sampling))?;
        family.factor = (first.iter().map(|line| line.layout.factor())).fold(1.0, f64::max);
        let ended = search::complete(operator.context, &mut family, &levels, first, limit)?;
        found = family.found;
        if let Some(found) = found.as_mut().filter(|_| !ended) {
            found.doubt = Some((Status::Indeterminate, search::UNFINISHED.to_owned()));
        }
    }
    Ok(found)
}

/// The usual step between the levels of neighbouring points.
fn level_spacing(field: &Field, cut: &Cut, places: &[Uv]) -> f64 {
    let [u, v] = field.spacing();
    match cut {
        Cut::Straight([x, y]) => (u * y).hypot(v * x),
        Cut::Radial(_) => u.min(v) / bounds(places)[1][0],
        _ => v,
    }
}

/// Fits the zones of some lines, and keeps the worst in `found`.
pub(super) fn judge_all(
    operator: &Operator,
    field: &Field,
    lines: &mut [Line],
    found: &mut Option<Found>,
) -> Result<()> {
    let frame = &operator.tolerance.frame;
    let zones = |lines: &[Line]| -> Vec<Zone> {
        let zone = |line: &Line| line.zone(operator, Some(field));
        lines.par_iter().map(zone).collect()
    };
    if !operator.is_minimum_zone() || frame.end_width.is_some() {
        let zones = zones(lines);
        let most = lines.len() / if found.is_none() { 2 } else { 1 };
        let measured = zone::held(operator, zone::characterise(operator, &zones), most)?;
        for (line, measured) in lines.iter_mut().zip(&measured) {
            if let Some(measured) = measured.as_ref().filter(|_| frame.per_unit.is_none()) {
                line.seat_at(
                    measured,
                    operator.is_one_sided() || frame.end_width.is_some(),
                );
            }
        }
        Found::keep_worse(found, Found::among(operator, &zones, measured)?);
        return Ok(());
    }
    // No minimum zone is wider than that about least squares, so most lines need no fit.
    lines.sort_by(|a, b| b.seat.range.total_cmp(&a.seat.range));
    if lines
        .first()
        .is_some_and(|line| line.portions(operator).is_some())
    {
        let zones = zones(lines);
        let mut bounded: Vec<_> = zones
            .iter()
            .zip(lines.iter().map(|line| line.seat.range))
            .collect();
        let mut widest = f64::NEG_INFINITY;
        for (zone, bound) in &mut bounded {
            if *bound > widest {
                let whole = operator.characterise(&zone.surfaces, &zone.freedom);
                *bound = whole.map_or(*bound, |whole| whole.value);
                widest = widest.max(*bound);
            }
        }
        Found::keep_worse(found, Found::of_portions(operator, &bounded)?);
        return Ok(());
    }
    for batch in lines.chunks_mut(BATCH) {
        let least = found.as_ref().map_or(-1.0, |found| found.measured.value);
        if batch[0].seat.range <= least {
            break;
        }
        let zones: Vec<Zone> = batch.iter().map(|line| line.zone(operator, None)).collect();
        let measured = zone::held(operator, zone::characterise(operator, &zones), BATCH)?;
        for (line, measured) in batch.iter_mut().zip(measured) {
            let Some(mut measured) = measured else {
                continue;
            };
            line.seat_at(&measured, false);
            if measured.value > least {
                let zone = line.zone(operator, Some(field));
                measured.worst = zone.surfaces[0].real()[measured.worst_index];
                Found::keep_worse(
                    found,
                    Found::among(operator, &[zone], vec![Some(measured)])?,
                );
            }
        }
    }
    Ok(())
}

/// One family, as it is searched.
struct Cutter<'s, 'c, 'a> {
    operator: &'s Operator<'c, 'a>,
    lines: Lines<'s>,
    sampling: Sampling,
    /// The parameter and the level of each point.
    places: Vec<Uv>,
    levels: &'s Levels,
    /// A point this near a line's level is sampled.
    on_line: f64,
    is_filtered: bool,
    /// The most times that a deviation counts.
    factor: f64,
    found: Option<Found>,
}

impl Cutter<'_, '_, '_> {
    fn laid_out(&self, mut sections: Vec<Section>) -> Result<Vec<Line>> {
        let Lines { field, layouts, .. } = self.lines;
        if self.is_filtered {
            sections = self.operator.filter_sections(field, sections)?;
        }
        let line = |section: Section| {
            let (layout, more) = (layouts(&section)?, self.on(&section));
            Ok(Line::new(self.operator, section, layout, &more))
        };
        let lines: Vec<Result<Option<Line>>> = sections.into_par_iter().map(line).collect();
        lines.into_iter().filter_map(Result::transpose).collect()
    }

    /// The places of a section where the scan's own points lie. A mean needs even samples instead.
    fn on(&self, section: &Section) -> Vec<Uv> {
        /// A point this near, as a share of `on_line`, is on the line even where no triangle is.
        const EXACT: f64 = 0.02;
        if self.is_filtered || self.operator.takes_means() {
            return Vec::new();
        }
        let (field, level) = (self.lines.field, section.level);
        let near = self
            .levels
            .within(level - self.on_line, level + self.on_line);
        let place = |&point: &usize| {
            let [along, own] = self.places[point];
            if (own - level).abs() < EXACT * self.on_line {
                return Some([along, field.deviations()[point]]);
            }
            Some([
                along,
                field.at(field.place_of(&section.cut, [along, level]))?,
            ])
        };
        near.iter().filter_map(place).collect()
    }
}

impl Family for Cutter<'_, '_, '_> {
    type Line = Line;

    fn level(line: &Line) -> f64 {
        line.section.level
    }

    fn through(&self, points: &[usize]) -> Result<Vec<Line>> {
        let Lines { field, cut, .. } = self.lines;
        let sites: Vec<Uv> = points.iter().map(|&point| field.sites()[point]).collect();
        self.laid_out(field.sections_through(cut, &sites, self.sampling))
    }

    fn judge(&mut self, lines: &mut [Line]) -> Result<f64> {
        judge_all(self.operator, self.lines.field, lines, &mut self.found)?;
        Ok(self
            .found
            .as_ref()
            .map_or(0.0, |found| found.measured.value))
    }

    fn needs(&self, points: &[usize], shares: &[f64], beside: [&Line; 2]) -> Vec<f64> {
        let (operator, field) = (self.operator, self.lines.field);
        let sides = operator.counted_sides(self.is_filtered);
        let width = match &self.found {
            Some(found) if !operator.is_one_sided() => found.measured.value,
            _ => f64::INFINITY,
        };
        let need = |(&point, &share): (&usize, &f64)| {
            let place = [self.places[point][0], field.deviations()[point]];
            let beside =
                beside.map(|line| (&line.seats, line.layout.sample(line.section.scale, place)));
            operator.need(Seats::between(beside, share, width), sides)
        };
        let mut needs: Vec<f64> = points.iter().zip(shares).map(need).collect();
        if operator.tolerance.frame.end_width.is_some() {
            let real = |&point: &usize| field.chart().point(field.sites()[point], 0.0);
            let real: Vec<Point> = points.iter().map(real).collect();
            let widths = operator.width_shares(&real).ok().flatten();
            (needs.iter_mut().zip(widths.unwrap_or_default())).for_each(|(need, own)| *need /= own);
        }
        needs
    }

    /// The zone of the whole surface holds each line.
    fn ceiling(&self) -> f64 {
        let operator = self.operator;
        if operator.counted_sides(self.is_filtered) == [false; 2] {
            return 0.0;
        } else if !operator.is_minimum_zone() || operator.tolerance.frame.end_width.is_some() {
            return f64::INFINITY;
        }
        let deviations = self.lines.field.deviations().iter().copied();
        let [low, high] = extremes(deviations.chain([0.0]));
        (high - low) * self.factor
    }
}
