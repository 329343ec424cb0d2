//! Trying a program on formulas whose answers are known.

use std::cell::RefCell;
use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use countercheck_cnf::dimacs::Content;
use countercheck_cnf::{Case, Goal, Number, Problem, Task, Weight, number};
use countercheck_gen::Input;
use countercheck_oracle::{self as oracle, Budget};
use countercheck_subject::options::{self, Described};
use countercheck_subject::profile::{Role, Words};
use countercheck_subject::{
    Answer, Choice, Limit, Limits, Outcome, Product, Reply, Sandbox, signal_name,
};

use super::candidate::Candidate;
use crate::check::textbook;
use crate::text;

/// How many calls that never end the whole search may wait for.
const MOST_TIMEOUTS: u32 = 6;
/// How far off an estimate may be. This is to recognise a task, and not to judge a promise.
const ESTIMATE_FACTOR: u8 = 4;

/// The user's command, ready to be tried.
pub(super) struct Prober {
    /// The program, as the user gave it.
    pub(super) program: String,
    /// Its arguments as the user gave them, with `{cnf}` among them.
    pub(super) args: Vec<String>,
    /// The same, with paths that hold in a scratch folder.
    choice: Choice,
    sandbox: Arc<Sandbox>,
    limits: Limits,
    started: Instant,
    /// The calls that have not ended, each as its arguments and its files. None is waited for twice.
    endless: RefCell<HashSet<String>>,
}

/// One call, and the answer that it should have given.
pub(super) struct Attempt {
    pub(super) input: Input,
    pub(super) reply: Reply,
}

impl Prober {
    pub(super) fn new(mut words: Vec<String>, timeout: Duration) -> Result<Self> {
        ensure!(!words.is_empty(), "the command is empty; name your program");
        let choice = Choice::command(&shell_words::join(&words), &[])?;
        let program = words.remove(0);
        if choice.profile.function.is_none() && !words.iter().any(|word| word.contains("{cnf}")) {
            words.push("{cnf}".into());
        }
        countercheck_subject::catch_signals()?;
        let (sandbox, limits) = (Sandbox::new()?, Limits { time: timeout, memory: 4 << 30 });
        let (started, endless) = (Instant::now(), RefCell::default());
        Ok(Self { program, args: words, choice, sandbox, limits, started, endless })
    }

    pub(super) fn is_function(&self) -> bool {
        self.choice.profile.function.is_some()
    }

    /// The file that differs from build to build: the program, the script that it interprets, or a module.
    pub(super) fn own_file(&self) -> String {
        if let Some((module, _)) = self.program.split_once(':').filter(|_| self.is_function()) {
            return module.replace('.', "/") + ".py";
        }
        let is_script = |word: &&String| !self.program.contains('/') && Path::new(word).is_file();
        self.args.iter().find(is_script).unwrap_or(&self.program).clone()
    }

    /// Whether the user's arguments have a place for a circuit or a reduced formula.
    pub(super) fn names_a_product(&self) -> bool {
        self.choice.profile.role(Task::Mc) != Role::Answerer
    }

    pub(super) fn is_out_of_time(&self) -> bool {
        self.started.elapsed() > self.limits.time.saturating_mul(MOST_TIMEOUTS)
    }

    pub(super) fn attempt(&self, candidate: &Candidate, input: Input) -> Result<Attempt> {
        let in_vain = |input| Ok(Attempt { input, reply: Outcome::Exceeded(Limit::Time).into() });
        if self.is_out_of_time() {
            return in_vain(input);
        }
        let mut choice = self.choice.clone();
        choice.profile = candidate.profile(&choice.profile.args.0);
        if self.is_function() {
            choice.profile = choice.profile.of_function(&self.program);
        }
        let runner = choice.open(true, &self.sandbox)?;
        let call = runner
            .reproduction(&input.case)
            .map(|it| format!("{} {:?}", text::call_line(&it), it.files));
        if call.as_ref().is_some_and(|it| self.endless.borrow().contains(it)) {
            return in_vain(input);
        }
        let mut reply = runner.ask(&input.case, self.limits, false)?;
        if let Outcome::Exceeded(Limit::Time) = reply.outcome {
            self.endless.borrow_mut().extend(call);
        }
        if let Outcome::Wrote(product) = &reply.outcome {
            reply.outcome =
                claim(product, &input.case.problem).map_or(Outcome::NoAnswer, Outcome::Answered);
        }
        Ok(Attempt { input, reply })
    }

    /// The same command with the switch that its help has for weights, if it has one.
    pub(super) fn with_weights_switch(&self) -> Result<Option<Self>> {
        let mut choice = self.choice.clone();
        let at = self.args.iter().position(|word| word.contains('{')).unwrap_or(0);
        choice.profile.args.0.insert(at, "{options}".into());
        let help = choice.open(true, &self.sandbox)?.help()?.unwrap_or_default();
        let is_it =
            |it: &Described| it.name.contains("weight") && it.values == Ok(vec![String::new()]);
        let switch = options::describe(&help).into_iter().find(is_it);
        let with = |switch: Described| {
            let mut words = [std::slice::from_ref(&self.program), &self.args].concat();
            words.insert(at + 1, switch.name);
            Self::new(words, self.limits.time)
        };
        switch.map(with).transpose()
    }

    /// The arguments that make the program print its version, if `--version` does.
    pub(super) fn version_args(&self) -> Result<Option<Words>> {
        let prints_one = |flag| -> Result<bool> {
            let mut choice = self.choice.clone();
            choice.profile.version_args = Some(with_only(flag, &choice.profile.args.0));
            let line = choice.open(true, &self.sandbox)?.version;
            Ok(line.contains(|c: char| c.is_ascii_digit()))
        };
        // A program that ignores what it does not know may print any other number.
        let knows_it = !self.is_out_of_time()
            && !self.is_function()
            && prints_one("--version")?
            && !prints_one("--no-such-flag")?;
        Ok(knows_it.then(|| with_only("--version", &self.args)))
    }
}

/// The count that a file stands for. Whether it is sound is for the trials to judge.
fn claim(product: &Product, problem: &Problem) -> Option<Answer> {
    let budget = Budget::millis(100);
    let value = match product.content.as_ref().ok()? {
        Content::Circuit(it) if it.highest_var() > problem.vars => return None,
        Content::Circuit(it) => oracle::circuit::count(it, problem),
        Content::Formula(it) => oracle::answer(&it.problem, Goal::Count, budget)? * &it.factor,
    };
    Some(product.printed.clone().filter(|it| !agrees(it, &value)).unwrap_or(Answer::exact(value)))
}

/// This flag after the arguments that say what to run, as an interpreter's script does.
fn with_only(flag: &str, args: &[String]) -> Words {
    let mut words: Vec<_> = args.iter().take_while(|word| !word.contains('{')).cloned().collect();
    while words.pop_if(|word| word.starts_with(['-', '<', '>'])).is_some() {}
    words.push(flag.into());
    Words(words)
}

impl Attempt {
    pub(super) fn answer(&self) -> Option<&Answer> {
        match &self.reply.outcome {
            Outcome::Answered(answer) => Some(answer),
            _ => None,
        }
    }

    pub(super) fn truth(&self) -> &Number {
        self.input.known.as_ref().expect("only formulas with known answers are tried")
    }

    pub(super) fn is_right(&self) -> bool {
        self.answer().is_some_and(|answer| agrees(answer, self.truth()))
    }

    /// What the program did in place of giving the right answer.
    pub(super) fn mistake(&self) -> String {
        match &self.reply.outcome {
            Outcome::Answered(answer) => format!(
                "it answers {} where {} is right",
                text::number(&answer.value),
                text::number(self.truth())
            ),
            Outcome::GaveUp => "it gives up".into(),
            Outcome::NoAnswer | Outcome::Wrote(_) => "it prints no answer that can be read".into(),
            Outcome::Exited(code) => {
                let streams = [&self.reply.stderr, &self.reply.stdout].into_iter();
                let last = streams
                    .map(|it| countercheck_subject::last_lines(it, 1))
                    .find(|it| !it.is_empty());
                let said = last.map(|line| format!(", saying \"{}\"", text::one_line(&line)));
                format!("it exits with code {code}{}", said.unwrap_or_default())
            }
            Outcome::Signalled(signal) => format!("it dies of {}", signal_name(*signal)),
            Outcome::Exceeded(Limit::Time) => "it does not end in time".into(),
            Outcome::Exceeded(Limit::Memory) => "it takes too much memory".into(),
            Outcome::Exceeded(Limit::Output) => "it writes without end".into(),
        }
    }
}

/// Whether an estimate is of about the right size.
pub(super) fn is_near(answer: &Answer, truth: &Number) -> bool {
    let factor = number::int(ESTIMATE_FACTOR);
    (truth / &factor..=truth * &factor).contains(&answer.value)
}

/// Whether an answer is the truth, but for rounding.
pub(super) fn agrees(answer: &Answer, truth: &Number) -> bool {
    let slack = answer.rounding.as_ref().map(|rounding| {
        &rounding.absolute + Number::from_float(rounding.relative).unwrap_or_default() * truth
    });
    (&answer.value - truth).abs() <= slack.unwrap_or_default()
}

/// A formula whose count is unlike any statistic of it, and is out by a factor of 15 or more if
/// its projection or its weights are ignored. The textbook's are too close for an estimate to tell.
///
/// Each variant has its own signs and seed, so that an estimator makes new choices.
pub(super) fn telltale(task: Task, variant: u32) -> Input {
    let literal = |var: i32| if variant >> (var - 1) & 1 == 1 { -var } else { var };
    let clauses = [1..=3, 4..=7].map(|vars| vars.map(literal).collect::<Vec<_>>());
    let mut problem = Problem::new(7, clauses);
    if task.is_projected() {
        problem = problem.projected(1..=3);
    }
    if task.is_weighted() {
        let quarter = || number::int(1) / number::int(4);
        let weights: Vec<_> =
            problem.shown().map(|var| (var, Weight::new(quarter(), quarter()))).collect();
        problem = problem.weighted(weights);
    }
    let known = oracle::answer(&problem, Goal::Count, Budget::millis(100));
    Input::new(Case { seed: Case::PLAIN_SEED + variant, ..Case::new(problem, Goal::Count) }, known)
}

/// A textbook formula, in which one variable has these weights.
pub(super) fn weighing(task: Task, weights: [&str; 2]) -> Input {
    let mut case = textbook::cases(task).swap_remove(0).case;
    let [yes, no] = weights.map(|it| number::parse(it).expect("it is a number"));
    case.problem.weights.get_or_insert_default().insert(1, Weight::new(yes, no));
    Input::new(case, None)
}
