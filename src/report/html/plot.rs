//! Plots, as SVG.

use std::fmt::Write;

use super::view::Figure;
use crate::report::units::{Units, fixed};
use crate::report::xml::Element;
use crate::results::{Outcome, Plot, Status};
use crate::shape::extremes;

/// The side of a plot, in pixels.
const SIZE: f64 = 220.0;
const MIDDLE: f64 = SIZE / 2.0;
/// The most members that a target plot numbers.
const MOST_LABELS: usize = 16;

/// A linear map from values to pixels.
#[derive(Clone, Copy)]
struct Scale {
    values: [f64; 2],
    pixels: [f64; 2],
}

impl Scale {
    /// The scale that holds all these values.
    fn around(values: impl IntoIterator<Item = f64>, pixels: [f64; 2]) -> Self {
        Self {
            values: extremes(values),
            pixels,
        }
    }

    fn at(self, value: f64) -> f64 {
        let share = (value - self.values[0]) / (self.values[1] - self.values[0]);
        self.pixels[0]
            + (self.pixels[1] - self.pixels[0]) * if share.is_finite() { share } else { 0.5 }
    }
}

/// The plot of a result, where it has one.
pub(super) fn of_result(outcome: &Outcome, units: Units) -> Option<Figure> {
    let (svg, caption) = match outcome.plot.as_ref()? {
        Plot::Polar { samples } => polar(samples, outcome.tolerance?, units),
        Plot::Target { axes, offsets } => target(axes, offsets, outcome, units),
        Plot::Histogram {
            range,
            counts,
            zone,
        } => histogram(*range, counts, *zone, units),
    };
    Some(Figure {
        svg: svg.attribute("aria-label", &caption).fragment(),
        caption,
    })
}

fn canvas(width: f64, height: f64) -> Element {
    Element::new("svg")
        .attribute("viewBox", format!("0 0 {width} {height}"))
        .attribute("role", "img")
}

fn path(class: &str, steps: String) -> Element {
    Element::new("path")
        .attribute("class", class)
        .attribute("d", steps)
}

fn line(points: impl IntoIterator<Item = [f64; 2]>) -> String {
    points.into_iter().fold(String::new(), |mut steps, [x, y]| {
        let _ = write!(
            steps,
            "{}{x:.1} {y:.1}",
            if steps.is_empty() { 'M' } else { 'L' }
        );
        steps
    })
}

fn circle([x, y]: [f64; 2], radius: f64) -> String {
    let half = |across: f64| format!("a{radius:.1} {radius:.1} 0 0 0 {across:.1} 0");
    let diameter = (radius * 10.0).round() / 5.0;
    format!(
        "M{:.1} {y:.1}{}{}Z",
        x - radius,
        half(diameter),
        half(-diameter)
    )
}

fn label([x, y]: [f64; 2], anchor: &str, text: &str) -> Element {
    Element::leaf("text", text)
        .attribute("x", fixed(x, 1))
        .attribute("y", fixed(y, 1))
        .attribute("text-anchor", anchor)
}

fn crosshair() -> Element {
    path(
        "axis",
        line([[4.0, MIDDLE], [SIZE - 4.0, MIDDLE]]) + &line([[MIDDLE, 4.0], [MIDDLE, SIZE - 4.0]]),
    )
}

/// A dot for a value that is in, and a diamond for one that is out, so that colour is not the only sign.
fn dot([x, y]: [f64; 2], radius: f64, status: Status) -> Element {
    let reach = 1.4 * radius;
    match status {
        Status::Fail => path(
            "outside",
            line([
                [x - reach, y],
                [x, y - reach],
                [x + reach, y],
                [x, y + reach],
            ]) + "Z",
        ),
        _ => path("inside", circle([x, y], radius)),
    }
}

/// A section, much magnified, in a zone that is centred on it.
fn polar(samples: &[[f64; 2]], tolerance: f64, units: Units) -> (Element, String) {
    /// A wider gap between samples, in degrees, was not scanned and is left open.
    const WIDEST_STEP: f64 = 20.0;
    let [low, high] = Scale::around(samples.iter().map(|sample| sample[1]), [0.0; 2]).values;
    let zone = [-0.5, 0.5].map(|side| low.midpoint(high) + side * tolerance);
    let radius = Scale::around([low, high, zone[0], zone[1]], [52.0, 98.0]);
    let mut around: Vec<[f64; 2]> = samples
        .iter()
        .map(|[angle, deviation]| [angle.rem_euclid(360.0), *deviation])
        .collect();
    around.sort_by(|a, b| a[0].total_cmp(&b[0]));
    around.extend(
        around
            .first()
            .map(|[angle, deviation]| [angle + 360.0, *deviation]),
    );
    let place = |[angle, deviation]: &[f64; 2]| {
        let (sin, cos) = angle.to_radians().sin_cos();
        [
            MIDDLE + radius.at(*deviation) * cos,
            MIDDLE - radius.at(*deviation) * sin,
        ]
    };
    let trace = around
        .chunk_by(|a, b| b[0] - a[0] <= WIDEST_STEP)
        .map(|run| line(run.iter().map(place)))
        .collect();
    let svg = canvas(SIZE, SIZE)
        .child(crosshair())
        .child(path(
            "zone",
            zone.map(|boundary| circle([MIDDLE; 2], radius.at(boundary)))
                .concat(),
        ))
        .child(path("trace", trace))
        .child(label([SIZE, MIDDLE - 4.0], "end", "0°"))
        .child(label([MIDDLE + 4.0, 9.0], "start", "90°"));
    (
        svg,
        format!(
            "The worst section, magnified. The zone is {} wide.",
            units.quantity(tolerance)
        ),
    )
}

/// Each member's axis about its true position.
fn target(
    axes: &[String; 2],
    offsets: &[[f64; 2]],
    outcome: &Outcome,
    units: Units,
) -> (Element, String) {
    let stated = outcome.tolerance.unwrap_or(0.0);
    let allowed = outcome.values.allowed.filter(|allowed| *allowed > stated);
    let reach = offsets
        .iter()
        .map(|[x, y]| x.hypot(*y))
        .fold(allowed.unwrap_or(stated) / 2.0, f64::max);
    let pixels = 90.0 / reach.max(f64::EPSILON);
    let members = offsets.iter().enumerate().flat_map(|(member, [x, y])| {
        let [x, y] = [MIDDLE + pixels * x, MIDDLE - pixels * y];
        let status = outcome
            .members
            .get(member)
            .map_or(outcome.status, |member| member.status);
        let numbered = (2..=MOST_LABELS).contains(&offsets.len());
        [
            Some(dot([x, y], 3.5, status)),
            numbered.then(|| label([x + 6.0, y - 4.0], "start", &(member + 1).to_string())),
        ]
    });
    let svg = canvas(SIZE, SIZE)
        .child(crosshair())
        .child(path("zone", circle([MIDDLE; 2], pixels * stated / 2.0)))
        .child(allowed.map(|allowed| path("limit", circle([MIDDLE; 2], pixels * allowed / 2.0))))
        .child(label([SIZE, MIDDLE - 4.0], "end", &axes[0]))
        .child(label([MIDDLE + 4.0, 9.0], "start", &axes[1]))
        .children(members.flatten());
    let bonus = allowed.map(|allowed| {
        format!(
            ", and ⌀{} with the worst one's bonus",
            units.number(allowed)
        )
    });
    (
        svg,
        format!(
            "Offsets from true position. The zone is ⌀{}{}.",
            units.quantity(stated),
            bonus.unwrap_or_default()
        ),
    )
}

/// How the signed deviations lie in the zone.
fn histogram(range: [f64; 2], counts: &[u32], zone: [f64; 2], units: Units) -> (Element, String) {
    const FLOOR: f64 = 116.0;
    let across = Scale::around(range, [22.0, SIZE - 22.0]);
    let most = f64::from(counts.iter().copied().max().unwrap_or(0).max(1));
    let step = (range[1] - range[0]) / counts.len() as f64;
    let (mut inside, mut outside) = (String::new(), String::new());
    for (bin, count) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
        let from = range[0] + step * bin as f64;
        // One stray point must show beside a million.
        let top = FLOOR - (104.0 * f64::from(*count) / most).max(2.0);
        let [left, right] = [across.at(from) + 0.3, across.at(from + step) - 0.3];
        let bars = if (zone[0]..=zone[1]).contains(&(from + step / 2.0)) {
            &mut inside
        } else {
            &mut outside
        };
        *bars += &(line([[left, FLOOR], [left, top], [right, top], [right, FLOOR]]) + "Z");
    }
    let [left, right] = zone.map(|boundary| across.at(boundary));
    let (anchors, gap) = if right - left < 44.0 {
        (["end", "start"], 1.0)
    } else {
        (["middle"; 2], 0.0)
    };
    let svg = canvas(SIZE, FLOOR + 16.0)
        .child(path(
            "zone",
            line([[left, FLOOR], [left, 4.0], [right, 4.0], [right, FLOOR]]),
        ))
        .child(path("inside", inside))
        .child(path("outside", outside))
        .child(path("axis", line([[4.0, FLOOR], [SIZE - 4.0, FLOOR]])))
        .child(label(
            [left - gap, FLOOR + 13.0],
            anchors[0],
            &units.signed(zone[0]),
        ))
        .child(label(
            [right + gap, FLOOR + 13.0],
            anchors[1],
            &units.signed(zone[1]),
        ));
    (
        svg,
        format!(
            "The points' deviations and the zone, in {}. More material is to the right.",
            units.symbol()
        ),
    )
}

/// A characteristic from part to part, between its limits. A size is drawn from its least to its greatest.
pub(super) fn run_chart(results: &[Option<&Outcome>]) -> String {
    const WIDTH: f64 = 170.0;
    const HEIGHT: f64 = 44.0;
    let judged: Vec<(f64, &Outcome, [f64; 2])> = (0..)
        .zip(results)
        .filter_map(|(part, outcome)| {
            Some((f64::from(part), (*outcome)?, (*outcome)?.judged_span()?))
        })
        .collect();
    let values = judged
        .iter()
        .flat_map(|(_, outcome, span)| outcome.limits().into_iter().flatten().chain(*span));
    let up = Scale::around(values, [HEIGHT - 5.0, 5.0]);
    let across = Scale::around([0.0, results.len() as f64 - 1.0], [6.0, WIDTH - 6.0]);
    let limit = |side: usize| {
        line(judged.iter().filter_map(|(part, outcome, _)| {
            Some([across.at(*part), up.at(outcome.limits()[side]?)])
        }))
    };
    let middle = |part: f64, [low, high]: [f64; 2]| [across.at(part), up.at(low.midpoint(high))];
    let whiskers = judged
        .iter()
        .filter(|(.., span)| span[0] < span[1])
        .map(|(part, _, span)| line(span.map(|v| [across.at(*part), up.at(v)])));
    canvas(WIDTH, HEIGHT)
        .attribute("aria-label", "Run chart")
        .child(path("limit", limit(0) + &limit(1)))
        .child(path(
            "trace",
            line(judged.iter().map(|(part, _, span)| middle(*part, *span)))
                + &whiskers.collect::<String>(),
        ))
        .children(
            judged
                .iter()
                .map(|(part, outcome, span)| dot(middle(*part, *span), 2.4, outcome.status)),
        )
        .fragment()
}
