//! From the file that a compiler or a preprocessor wrote to a response like any counter's.

use std::sync::Arc;

use countercheck_cnf::dimacs::Content;
use countercheck_cnf::{Case, Number};
use countercheck_gen::Input;
use countercheck_subject::profile::Role;
use countercheck_subject::{Answer, Product, Reply};

use super::response::Response;
use super::{Failure, Kind, Observed, Reference, Rigour, Terms, Verdict, circuit, reduced};
use crate::subject::Subject;
use crate::text;

/// `trusted` counts the reduced formulas that the oracle cannot.
pub(super) fn respond(
    subject: &Subject,
    terms: Terms,
    (input, reply): (&Input, &Arc<Reply>),
    product: &Product,
    observed: &mut Observed,
    trusted: impl FnOnce(Case) -> Verdict<Number>,
) -> Verdict<Response> {
    let (profile, reference) = (subject.profile(), Reference::new(subject, terms.oracle));
    let is_any_enough = terms.rigour == Rigour::Ending;
    let value = match &product.content {
        _ if is_any_enough && product.content.is_ok() => Number::default(),
        Ok(Content::Circuit(it)) => circuit::count(profile, terms, (input, reply), it, observed)?,
        Ok(Content::Formula(it)) => reduced::count(reference, terms, (input, reply), it, trusted)?,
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
    if let Some(printed) = product.printed.clone().filter(|_| !is_any_enough) {
        answer.contradiction = printed.contradiction.clone();
        let printed = Response::new(profile, printed, reply.clone());
        if !printed.allows(&input.case, reference, &answer.value) {
            printed.check_excuse(input, reference)?;
            let [said, held] = [&printed.answer.value, &answer.value].map(text::number);
            let description = format!("it prints {said}, but the count of its circuit is {held}");
            let mut failure = Failure::new(Kind::WrongCount, input, reply, description);
            failure.input.known = reference.answer(input);
            return Err(failure.into());
        }
    }
    Ok(Response::new(profile, answer, reply.clone()))
}
