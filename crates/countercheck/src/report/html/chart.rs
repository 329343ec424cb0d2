//! An SVG chart with two labelled axes, drawn in the coordinates of its data.

use std::ops::Range;

use maud::{Markup, html};

use crate::text::grouped;

const SIZE: (f64, f64) = (480.0, 290.0);
/// Where the data go. The rest is for ticks and labels.
const ACROSS: Range<f64> = 62.0..466.0;
const UP: Range<f64> = 244.0..10.0;

pub(super) struct Plot {
    pub(super) title: &'static str,
    pub(super) svg: Markup,
    pub(super) caption: String,
}

pub(super) struct Axis {
    pub(super) label: &'static str,
    pub(super) range: Range<f64>,
    pub(super) ticks: Vec<(f64, String)>,
}

impl Axis {
    /// From zero to `most`, with a tick at a few round whole numbers.
    pub(super) fn counting(label: &'static str, most: f64) -> Self {
        let most = most.max(1.0);
        let decade = 10f64.powf((most / 6.0).log10().floor().max(0.0));
        let step = [1.0, 2.0, 5.0].into_iter().find(|step| most <= 6.0 * step * decade);
        let step = step.unwrap_or(10.0) * decade;
        let ticks = (0..=6).map(|at| f64::from(at) * step).filter(|&value| value <= most);
        Self { label, range: 0.0..most, ticks: ticks.map(|at| (at, grouped(at))).collect() }
    }

    /// For the base-10 logarithms of times, from a hundredth of a second to past `most`.
    pub(super) fn seconds(label: &'static str, most: f64) -> Self {
        let last = most.log10().ceil().max(0.0) as i32;
        let ticks = (-2..=last).map(|power| (f64::from(power), 10f64.powi(power).to_string()));
        Self { label, range: -2.0..last.into(), ticks: ticks.collect() }
    }

    /// A value's place between two pixels, to a tenth of one.
    fn place(&self, value: f64, pixels: Range<f64>) -> f64 {
        let share = (value - self.range.start) / (self.range.end - self.range.start);
        tenths(pixels.start + share.clamp(0.0, 1.0) * (pixels.end - pixels.start))
    }
}

pub(super) struct Chart {
    pub(super) x: Axis,
    pub(super) y: Axis,
}

impl Chart {
    /// A rectangle, with words for whoever points at it.
    pub(super) fn rectangle(
        &self,
        class: &str,
        x: Range<f64>,
        y: Range<f64>,
        hint: &str,
    ) -> Markup {
        let (left, right) = (self.x.place(x.start, ACROSS), self.x.place(x.end, ACROSS));
        let (bottom, top) = (self.y.place(y.start, UP), self.y.place(y.end, UP));
        html! {
            rect class=(class) x=(left) y=(top) width=(tenths(right - left)) height=(tenths(bottom - top)) {
                title { (hint) }
            }
        }
    }

    pub(super) fn dot(&self, class: &str, (x, y): (f64, f64), hint: &str) -> Markup {
        html! {
            circle class=(class) cx=(self.x.place(x, ACROSS)) cy=(self.y.place(y, UP)) r="3" { title { (hint) } }
        }
    }

    /// A line through the points, with its meaning at its end.
    pub(super) fn curve(&self, class: &str, points: &[(f64, f64)], label: &str) -> Markup {
        let places = Vec::from_iter(
            points.iter().map(|&(x, y)| (self.x.place(x, ACROSS), self.y.place(y, UP))),
        );
        html! {
            polyline class=(class) points=(String::from_iter(places.iter().map(|(x, y)| format!("{x},{y} ")))) {}
            @if let Some((x, y)) = places.last() {
                text.halo x=(x) y=(y) dx="-8" dy="8" text-anchor="end" { (label) }
            }
        }
    }

    /// A dashed line across the chart, with its meaning.
    pub(super) fn level(&self, y: f64, label: &str) -> Markup {
        let y = self.y.place(y, UP);
        html! {
            line.level x1=(ACROSS.start) x2=(ACROSS.end) y1=(y) y2=(y) {}
            text.halo x=(ACROSS.end) y=(y) dy="-6" text-anchor="end" { (label) }
        }
    }

    pub(super) fn draw(&self, marks: Markup) -> Markup {
        let (width, height) = SIZE;
        let (centre, middle) = (ACROSS.start.midpoint(ACROSS.end), UP.start.midpoint(UP.end));
        html! {
            svg viewBox={ "0 0 " (width) " " (height) } role="img"
                aria-label={ (self.y.label) " against " (self.x.label) } {
                @for (value, words) in &self.y.ticks {
                    @let y = self.y.place(*value, UP);
                    line.rule x1=(ACROSS.start) x2=(ACROSS.end) y1=(y) y2=(y) {}
                    text x=(ACROSS.start - 7.0) y=(y) dy="4" text-anchor="end" { (words) }
                }
                (marks)
                @for (value, words) in &self.x.ticks {
                    @let x = self.x.place(*value, ACROSS);
                    line.axis x1=(x) x2=(x) y1=(UP.start) y2=(UP.start + 4.0) {}
                    text x=(x) y=(UP.start + 17.0) text-anchor="middle" { (words) }
                }
                line.axis x1=(ACROSS.start) x2=(ACROSS.end) y1=(UP.start) y2=(UP.start) {}
                text.label x=(centre) y=(height - 6.0) text-anchor="middle" { (self.x.label) }
                text.label transform={ "translate(13 " (middle) ") rotate(-90)" } text-anchor="middle" {
                    (self.y.label)
                }
            }
        }
    }
}

fn tenths(pixels: f64) -> f64 {
    (pixels * 10.0).round() / 10.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_fall_on_round_whole_numbers() {
        let ticks = |most| -> Vec<String> {
            Axis::counting("", most).ticks.into_iter().map(|(_, words)| words).collect()
        };
        assert_eq!(ticks(0.0), ["0", "1"]);
        assert_eq!(ticks(7.5), ["0", "2", "4", "6"]);
        assert_eq!(ticks(3500.0), ["0", "1,000", "2,000", "3,000"]);
    }
}
