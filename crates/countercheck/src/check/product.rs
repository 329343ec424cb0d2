//! From the file that a compiler or a preprocessor wrote to a response like any counter's.

use std::sync::Arc;

use countercheck_cnf::dimacs::Content;
use countercheck_cnf::{Case, Number};
use countercheck_gen::Input;
use countercheck_subject::profile::Role;
use countercheck_subject::{Answer, Product, Reply};

use super::response::Response;
use super::{Effort, Failure, Kind, Observed, Reference, Verdict, circuit, reduced};
use crate::check::relations::Interval;
use crate::subject::Subject;
use crate::text;

/// `trusted` counts the reduced formulas that the oracle cannot.
pub(super) fn respond(
    subject: &Subject,
    effort: Effort,
    (input, reply): (&Input, &Arc<Reply>),
    product: &Product,
    observed: &mut Observed,
    trusted: impl FnOnce(Case) -> Verdict<Number>,
) -> Verdict<Response> {
    let (profile, reference) = (subject.profile(), Reference::new(subject, effort));
    let value = match &product.content {
        _ if effort.takes_any_answer && product.content.is_ok() => Number::default(),
        Ok(Content::Circuit(it)) => circuit::count(profile, effort, (input, reply), it, observed)?,
        Ok(Content::Formula(it)) => reduced::count(reference, effort, (input, reply), it, trusted)?,
        Err(error) => {
            let cause = text::one_line(&error.with_line());
            return Err(match profile.role(input.case.task()) {
                Role::Compiler => circuit::invalid(input, reply, "well formed", &cause),
                _ => Failure::new(
                    Kind::NoAnswer,
                    input,
                    reply,
                    format!("its reduced formula cannot be read: {cause}"),
                ),
            }
            .into());
        }
    };
    let mut answer = Answer::exact(value);
    if let Some(printed) = product.printed.clone().filter(|_| !effort.takes_any_answer) {
        answer.contradiction = printed.contradiction.clone();
        let printed = Response::new(profile, printed, reply.clone());
        if !printed.interval(&input.case, reference).meets(&Interval::point(answer.value.clone())) {
            printed.excuse_overflow(&input.case, reference)?;
            let [said, held] = [&printed.answer.value, &answer.value].map(text::number);
            let description = format!("it prints {said}, but the count of its circuit is {held}");
            let failure = Failure::new(Kind::WrongCount, input, reply, description);
            return Err(Failure { right: reference.answer(input), ..failure }.into());
        }
    }
    Ok(Response::new(profile, answer, reply.clone()))
}
