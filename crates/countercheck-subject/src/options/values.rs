//! Which values to try for an option, going by what its help says.

use once_cell::sync::Lazy;
use regex::Regex;

use super::help::Entry;
use crate::pattern::pattern;

/// An option that a program's help describes.
#[derive(Clone, Debug, PartialEq)]
pub struct Described {
    /// Its name as a case holds it: one that ends in `=` is joined to its value.
    pub name: String,
    /// Each of its spellings, such as `-s` and `--seed`.
    pub flags: Vec<String>,
    /// Its default, if the help gives one.
    pub default: Option<String>,
    /// Whether it is a divisor or a period, and its help does not say what 0 means.
    pub divides: bool,
    /// Whether its help says that it changes what is computed.
    pub changes_question: bool,
    /// The values to try, where `""` stands for a bare switch; or why it gets none.
    pub values: Result<Vec<String>, &'static str>,
}

/// Options that are never tried: why, what their names hold, and what their descriptions say.
static NEVER: Lazy<[(&str, Regex, Regex); 4]> = Lazy::new(|| {
    [
        (
            "it names a file, a command or an address",
            r"file|path|(^|[-_])(dir|port|url|exec|log|out|output)($|[-_])|cmd|command|script|host|addr|socket|server|sql|dump|proof|[fd]rat",
            r"\b(files?|filename|path|dir|directory|folder|command|script|address|port|host|server|url|socket)\b",
        ),
        (
            "it only changes what is printed",
            r"verb|quiet|silent|^print|^stats|help|version|colou?r|^trace|report|witness",
            r"^\W*(do not )?(print|display|show)\b|verbos|\bquiet\b|statistics",
        ),
        (
            "it is a limit at which the program gives up",
            r"^(max-?)?time-?(out|limit)?$|^(cpu|mem|memory)-?lim",
            r"\b(seconds|secs?)\b|time limit|stop (solving|search|counting)|gives? up",
        ),
        (
            "it sets how exact the answer is",
            r"epsilon|^delta$|approx|precision",
            r"\b(epsilon|precision|approximate|significant digits)\b",
        ),
    ]
    .map(|(why, name, text)| (why, pattern(name), pattern(text)))
});

/// What a help says of an option that changes what is computed.
static OTHER_QUESTION: Lazy<Regex> = Lazy::new(|| {
    pattern(
        r"(?x) \b( modul(o|us) | parity | (un)?weighted | (ignore|use|read)s?\ (the\ )?weights | project\w*
        | (independent|sampling)\ (support|set) | estimate | (upper|lower)\ bound\ (on|of|for)\ the\ count
        | (number|amount)\ of\ (models|solutions) | (most|after|first)\ \S+\ (models|solutions)
        | minimi[sz]es?\ (the\ )?cardinality | enumerat\w* | consequences | maxsat | logarithm | assume | complement | negate
        | (reduce|divide|multiply|scale|cap)s?\ the\ (count|result) | counts?\ only | only\ counts? )\b",
    )
});

/// A path that is no file's.
static CODE_PATH: Lazy<Regex> = Lazy::new(|| pattern(r"\b(fast|slow|code|search|shortest) path\b"));

const NUMBER: &str = r"-?\d+(?:\.\d+)?(?:e[+-]?\d+)?";

static DEFAULT: Lazy<Regex> = Lazy::new(|| {
    pattern(
        r#"(?i)\(=([^)]*)\)|[\[(]default[:=]?\s*['"]?([^\s'"\])=,;]*)|default(?: is|:|=) *([^\s,;)]+[^\s,;).]|\d)|^[^\n]*\[([^\s\[\]]+)\] *(?:\n|$)|^\[(-?\d[\d.e+-]*)\] "#,
    )
});
static RANGE: Lazy<Regex> = Lazy::new(|| {
    pattern(&format!(r"({NUMBER}|imin|-inf) *\.\.=? *({NUMBER})?|\[({NUMBER}) ?- ?({NUMBER})\]"))
});
static CHOICES: Lazy<Regex> =
    Lazy::new(|| pattern(r"\{([^{}]*[|,][^{}]*)\}|\[possible values: ([^\]]*)\]"));
/// Words in brackets. They are the choices if the default is among them.
static BRACKETED: Lazy<Regex> =
    Lazy::new(|| pattern(r"[(\[<]([\w.-]+(?:(?: ?[,|/] ?(?:or )?| or )[\w.-]+)+)[)\]>]"));
/// The numbers that a description explains, as in `0=none, 1=basic`; or clap's list of choices.
static EXPLAINED: Lazy<Regex> = Lazy::new(|| {
    pattern(&format!(r"(?m)(?:^|[\s(,{{|])({NUMBER}) ?==? ?[A-Za-z]|^- ([\w-]+)(?::|$)"))
});
static QUANTITY: Lazy<Regex> = Lazy::new(|| {
    pattern(
        r"(?i)\b(max|min|maximum|minimum|number|many|every|limit|size|mult\w*|factor|weight|level|growth|iter\w*|rounds|depth|steps|cutoff|threshold|ratio|seed)\b",
    )
});
static DIVISOR: Lazy<Regex> =
    Lazy::new(|| pattern(r"(?i)\b(divis[oe]r|divider?|every|interval|period|many \w+ between)\b"));
static ZERO: Lazy<Regex> = Lazy::new(|| pattern(r"(^|[^\w.])0([^\w.]|\.\.|$)"));
static THREADS: Lazy<Regex> = Lazy::new(|| {
    pattern(
        r"^(n|num|max)?[-_]?(thread|job|core|cpu|worker|proc)(s|s?[-_]?(count|num))$|^parallel|^(\w+ )?threads to|(number of|how many) (\w+ )?(threads|cores|processes|workers)",
    )
});

/// The option of an entry, or both if it has a switch for on and one for off.
pub(super) fn propose(entry: &Entry) -> Vec<Described> {
    // argparse marks an option that takes a value in this way alone.
    let is_argparse = entry.text.contains("[nargs");
    let text = entry.text.replace("[nargs=0..1]", "");
    let default = DEFAULT.captures(&text).and_then(|found| found.iter().skip(1).flatten().next());
    let default = default.map(|found| found.as_str()).filter(|it| !it.is_empty());
    let default = default.map(|default| match (default, default.parse::<f64>()) {
        ("true" | "false", _) if is_argparse => u8::from(default == "true").to_string(),
        (_, Ok(number)) => number.to_string(),
        _ => default.to_owned(),
    });
    let flags = entry.flags.iter().flat_map(|flag| match flag.contains("[no-]") {
        true => vec![flag.replace("[no-]", ""), flag.replace("[no-]", "no-")],
        false => vec![flag.clone()],
    });
    let flags: Vec<String> = flags.collect();
    let longest = flags.iter().max_by_key(|flag| flag.len()).cloned().unwrap_or_default();
    let bare_name = longest.trim_start_matches('-').to_lowercase();
    // clasp goes on to describe each part of a value, and we give none of those that take a file.
    let summary = text.split("\n<").next().unwrap_or_default();
    let words = format!("{summary} {}", entry.argument).to_lowercase();
    let words = CODE_PATH.replace_all(&words, "");
    let never =
        NEVER.iter().find(|(_, name, text)| name.is_match(&bare_name) || text.is_match(&words));
    let described = |name: String, default, values| Described {
        name,
        flags: flags.clone(),
        default,
        divides: DIVISOR.is_match(&text) && !ZERO.is_match(&words),
        changes_question: OTHER_QUESTION
            .is_match(&format!("{} {words}", bare_name.replace('_', " "))),
        values: never.map_or(values, |(why, ..)| Err(*why)),
    };

    let has_number = default.as_ref().is_some_and(|default| default.parse::<f64>().is_ok());
    let has_choices = bracketed(&text, default.as_deref()).is_some_and(|it| it.len() > 2);
    if entry.argument.is_empty() && !is_argparse && !has_number && !has_choices {
        let switches = switches(&flags, &longest, default.as_deref());
        return switches.map(|name| described(name, None, Ok(vec![String::new()]))).collect();
    }
    let values = match THREADS.is_match(&bare_name) || THREADS.is_match(&words) {
        true => vec!["1".into(), "2".into()],
        false => values(&entry.argument, &text, default.as_deref()),
    };
    let name = if entry.is_joined { format!("{longest}=") } else { longest };
    let values = if values.is_empty() { Err("its help shows no value to try") } else { Ok(values) };
    vec![described(name, default, values)]
}

/// A switch's name. Of a pair such as `-luby, -no-luby`, those that depart from the default.
fn switches(
    flags: &[String],
    longest: &str,
    default: Option<&str>,
) -> impl Iterator<Item = String> {
    let on = longest.replacen("-no-", "-", 1);
    let is_pair = on != longest && flags.contains(&on);
    let is = |words: [&str; 2]| default.is_some_and(|default| words.contains(&default));
    let off = (!is_pair || !is(["off", "false"])).then(|| longest.to_owned());
    (is_pair && !is(["on", "true"])).then_some(on).into_iter().chain(off)
}

fn bracketed(text: &str, default: Option<&str>) -> Option<Vec<String>> {
    BRACKETED.captures_iter(text).find_map(|found| {
        let words = found[1].split([',', '|', '/', ' ']).filter(|it| !["", "or"].contains(it));
        words.clone().any(|it| Some(it) == default).then(|| words.map(String::from).collect())
    })
}

fn values(argument: &str, text: &str, default: Option<&str>) -> Vec<String> {
    let all = format!("{argument} {text}");
    let strings = |values: &[&str]| values.iter().map(ToString::to_string).collect();
    let explained = EXPLAINED.captures_iter(text).filter_map(|it| it.get(1).or(it.get(2)));
    let explained: Vec<&str> = explained.map(|found| found.as_str()).collect();
    if let Some(found) = CHOICES.captures(&all).and_then(|found| found.get(1).or(found.get(2))) {
        let choices = found
            .as_str()
            .split(['|', ','])
            .filter_map(|it| it.trim().split("->").next()?.split(['=', '(']).next());
        let is_word =
            |it: &&str| it.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c));
        return choices.filter(|it| !it.is_empty()).filter(is_word).map(String::from).collect();
    }
    if let Some(choices) = bracketed(&all, default) {
        return choices;
    }
    match default {
        Some("true" | "false") => return strings(&["false", "true"]),
        Some("on" | "off") => return strings(&["off", "on"]),
        Some("yes" | "no") if explained.is_empty() => return strings(&["no", "yes"]),
        _ if text.contains("Possible values:") => return strings(&explained),
        _ if argument.to_lowercase().contains("bool") => return strings(&["0", "1"]),
        _ => {}
    }
    let range = RANGE.captures(&all).map(|found| {
        let bound = |one, other| found.get(one).or(found.get(other))?.as_str().parse::<f64>().ok();
        (bound(1, 3), bound(2, 4))
    });
    let is_real = ["double", "float", "real"].iter().any(|it| argument.to_lowercase().contains(it));
    let number = Numeric {
        default: default.and_then(|default| default.parse().ok()).filter(|it: &f64| it.is_finite()),
        least: range.and_then(|range| range.0),
        most: range.and_then(|range| range.1),
        explained: explained.iter().filter_map(|number| number.parse().ok()).collect(),
        is_quantity: QUANTITY.is_match(text),
        is_real,
    };
    number.values().iter().map(f64::to_string).collect()
}

/// What the help says of an option that may take a number.
struct Numeric {
    default: Option<f64>,
    least: Option<f64>,
    most: Option<f64>,
    explained: Vec<f64>,
    is_quantity: bool,
    is_real: bool,
}

impl Numeric {
    /// Mostly the low end, as a low threshold brings its code into play on a small formula.
    fn values(&self) -> Vec<f64> {
        let mut values = self.explained.clone();
        values.extend(self.default);
        let is_label = |number: &f64| (0.0..=20.0).contains(number) && number.fract() == 0.0;
        let is_choice = self.explained.iter().all(is_label)
            && match self.explained[..] {
                [] => false,
                [only] => self.default == Some(only) && !self.is_quantity,
                _ => true,
            };
        let low = self.least.filter(|least| *least > 0.0).unwrap_or(0.0);
        match (self.default.or(self.least), self.most) {
            // Of numbered choices, the help may explain only the default.
            _ if is_choice && self.explained.len() == 1 => {
                values.extend((0..values[0].max(2.0) as u32).map(f64::from))
            }
            _ if is_choice => {}
            (None, _) => {}
            (Some(usual), _) if self.is_real || usual.fract() != 0.0 => {
                let above = self.most.map_or(usual.max(0.25) * 4.0, |most| usual.midpoint(most));
                values.extend(
                    [low, low + (usual - low) / 10.0, above].map(|it| (it * 1e6).round() / 1e6),
                );
            }
            (_, Some(most)) if most - low <= 4.0 => {
                values.extend((0..=4).map(|step| low + f64::from(step)))
            }
            (Some(0.0 | 1.0), None) if !self.is_quantity && self.least.is_none() => {
                values.extend([0.0, 1.0])
            }
            (Some(usual), most) => {
                values.extend([low, low + 1.0, low + 2.0]);
                match usual {
                    // A negative default stands for "never" or "no limit".
                    ..0.0 => values.push(10.0),
                    // It may number a choice, whose neighbours are then choices too.
                    ..=10.0 if !self.is_quantity => {
                        values.extend([(usual - 1.0).max(low), usual + 1.0])
                    }
                    ..=2.0 => values.push(10.0),
                    ..=30.0 => values.push((usual * 4.0).min(most.unwrap_or(f64::MAX))),
                    _ => values.extend([low + 10.0, (usual * 2.0).min(most.unwrap_or(2e9))]),
                }
            }
        }
        values.retain(|it| {
            self.least.is_none_or(|least| least <= *it) && self.most.is_none_or(|most| *it <= most)
        });
        values.sort_by(f64::total_cmp);
        values.dedup();
        values
    }
}
