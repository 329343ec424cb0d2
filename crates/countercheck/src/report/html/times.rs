//! The plots of running times that this field reads: a scatter plot and a cactus plot.

use maud::html;

use super::chart::{Axis, Chart, Plot};
use crate::check::{Observed, SLOWER, Time};
use crate::report::speed::par2;
use crate::text::plural;

/// Each formula's time on the subject, against that on the baseline.
pub(super) fn scatter(observed: &Observed) -> Option<Plot> {
    let races =
        || observed.races.iter().flat_map(|(family, all)| all.iter().map(move |it| (family, it)));
    let most = races().map(|(_, it)| it.own.seconds.max(it.baseline.seconds)).reduce(f64::max)?;
    let chart = Chart {
        x: Axis::seconds("the baseline's seconds", most),
        y: Axis::seconds("seconds", most),
    };
    let (low, high, above) = (chart.x.range.start, chart.x.range.end, SLOWER.log10());
    let marks = html! {
        (chart.curve("axis", &[(low, low), (high, high)], ""))
        (chart.curve("level", &[(low, low + above), (high - above, high)], &format!("{SLOWER} times as long")))
        @for (family, race) in races() {
            @let class = if race.own.is_solved && race.baseline.is_solved { "solved" } else { "unsolved" };
            @let hint = format!("{family}: {:.2} s against {:.2} s", race.own.seconds, race.baseline.seconds);
            (chart.dot(class, (race.baseline.seconds.log10(), race.own.seconds.log10()), &hint))
        }
    };
    let caption = format!(
        "CPU time on {}. Above the diagonal it is slower than the baseline. A ring is a formula on which a build was stopped.",
        plural(races().count() as u64, "formula")
    );
    Some(Plot { title: "its time against the baseline's", svg: chart.draw(marks), caption })
}

/// How many formulas each build solves within a time. With no baseline, those are the corpus `files`.
pub(super) fn cactus(observed: &Observed, files: Vec<Time>) -> Option<Plot> {
    let races = || observed.races.values().flatten();
    let builds = match races().next() {
        Some(_) => vec![
            ("baseline", "the baseline", Vec::from_iter(races().map(|it| it.baseline))),
            ("own", "this build", races().map(|it| it.own).collect()),
        ],
        None => vec![("own", "this build", files)],
    };
    let most = builds.iter().flat_map(|it| &it.2).map(|it| it.seconds).reduce(f64::max)?;
    let formulas = builds[0].2.len();
    let chart = Chart {
        x: Axis::counting("formulas solved", formulas as f64),
        y: Axis::seconds("seconds", most),
    };
    let marks = html! {
        @for (class, _, times) in &builds { (chart.curve(class, &solved_in_order(times), "")) }
    };
    let scores = builds
        .iter()
        .map(|(_, name, times)| format!("{:.3} s for {name}", par2(times.iter().copied())));
    let caption = format!(
        "{}PAR-2 on {}: {}.",
        if builds.len() > 1 { "The baseline is dashed. " } else { "" },
        plural(formulas as u64, "formula"),
        crate::text::list(scores)
    );
    Some(Plot { title: "formulas solved within a time", svg: chart.draw(marks), caption })
}

fn solved_in_order(times: &[Time]) -> Vec<(f64, f64)> {
    let mut logs =
        Vec::from_iter(times.iter().filter(|it| it.is_solved).map(|it| it.seconds.log10()));
    logs.sort_by(f64::total_cmp);
    let start = logs.first().copied();
    (0..).map(f64::from).zip(start.into_iter().chain(logs)).collect()
}
