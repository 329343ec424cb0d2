//! Times, an approximate counter's errors, and a sampler's spread.

use countercheck_subject::profile::Promise;
use maud::{Markup, html};

use super::chart::{Axis, Chart, Plot};
use super::times;
use crate::check::Observed;
use crate::report::Report;
use crate::subject::SubjectInfo;
use crate::text::{one_line, plural};

/// The room above the highest bar.
const HEADROOM: f64 = 1.12;

pub(super) fn section(report: &Report) -> Markup {
    let subjects = report.state.plan.subjects.iter().zip(&report.state.observed);
    let figures = subjects.enumerate().flat_map(|(at, (subject, observed))| {
        let times =
            report.trials.iter().filter(|it| it.subject == at).filter_map(|it| it.tally.time);
        let plots = [
            times::scatter(observed),
            times::cactus(observed, times.collect()),
            errors(subject, observed),
            samples(observed),
        ];
        plots.into_iter().flatten().map(move |plot| (subject, plot))
    });
    let figures: Vec<_> = figures.collect();
    html! {
        @if !figures.is_empty() {
            section id="plots" {
                h2 { "Plots" }
                div.figures {
                    @for (subject, plot) in figures {
                        figure {
                            h3 { (one_line(&subject.name)) ": " (plot.title) }
                            (plot.svg)
                            figcaption.muted { (plot.caption) }
                        }
                    }
                }
            }
        }
    }
}

/// A histogram of log2(answer / truth), over the band that the subject promises to stay in.
fn errors(subject: &SubjectInfo, observed: &Observed) -> Option<Plot> {
    let tallest = *observed.errors.values().max()? as f64 * HEADROOM;
    let Promise { epsilon, delta } = (subject.promise)
        .map_or(Promise::COMPETITION, |(epsilon, delta)| Promise { epsilon, delta });
    let band = (1.0 + epsilon).log2();
    let bars = || {
        let errors = observed.errors.iter();
        errors.map(|(&step, &answers)| (f64::from(step) / Observed::ERROR_STEPS, answers))
    };
    let extent = bars().map(|(error, _)| error.abs()).fold(band, f64::max) + 0.25;
    let ticks = (-4..=4).map(f64::from).filter(|bits| bits.abs() <= extent);
    let chart = Chart {
        x: Axis {
            label: "log₂(answer / truth)",
            range: -extent..extent,
            ticks: ticks.map(|bits| (bits, bits.to_string())).collect(),
        },
        y: Axis::counting("answers", tallest),
    };
    let half = 0.5 / Observed::ERROR_STEPS;
    // A bar across the band's edge may hold nothing but answers that keep the promise.
    let is_miss = |error: f64| error.abs() - half > band;
    let marks = html! {
        (chart.rectangle("band", -band..band, 0.0..tallest, &format!("the promise: ±{band:.2}")))
        @for (error, answers) in bars() {
            @let class = if is_miss(error) { "miss" } else { "bar" };
            // A rare miss must not vanish beside thousands of hits.
            @let height = (answers as f64).max(tallest / 120.0);
            (chart.rectangle(class, error - half..error + half, 0.0..height, &plural(answers, "answer")))
        }
    };
    let all: u64 = observed.errors.values().sum();
    let outside: u64 = bars().filter(|&(error, _)| is_miss(error)).map(|bar| bar.1).sum();
    let caption = format!(
        "The band is the promise, ±log₂(1 + ε) with ε = {epsilon}. The bars wholly outside it \
         hold {:.1}% of {}; δ = {delta} allows {:.1}% in the long run. Errors past ±4 stand at ±4.",
        100.0 * outside as f64 / all as f64,
        plural(all, "answer"),
        100.0 * delta,
    );
    Some(Plot { title: "errors against its promise", svg: chart.draw(marks), caption })
}

/// How often each solution of one formula was drawn.
fn samples(observed: &Observed) -> Option<Plot> {
    let histogram = observed.sampling.largest.as_ref()?;
    let (tallies, p) = (&histogram.tallies, histogram.p_value);
    let (solutions, draws) = (tallies.len() as u64, tallies.iter().sum::<u64>());
    let expected = draws as f64 / solutions as f64;
    let chart = Chart {
        x: Axis::counting("solutions, the most often drawn first", solutions as f64),
        y: Axis::counting("times drawn", *tallies.iter().max()? as f64 * HEADROOM),
    };
    let marks = html! {
        @for (at, &tally) in tallies.iter().enumerate() {
            @let place = at as f64 + 0.05..at as f64 + 0.95;
            (chart.rectangle("bar", place, 0.0..tally as f64, &plural(tally, "draw")))
        }
        (chart.level(expected, &format!("uniform: {expected:.1}")))
    };
    let caption = format!(
        "{} of the formula with the most solutions ({solutions}). Even a uniform sampler's bars \
         slope, as they are sorted; the chi-squared test of uniformity gives p {}.",
        plural(draws, "sample"),
        if p < 0.001 { "< 0.001".into() } else { format!("= {p:.3}") },
    );
    Some(Plot { title: "how its samples spread", svg: chart.draw(marks), caption })
}
