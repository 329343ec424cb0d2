//! Checking a compiler's circuit, which gives its answer.

use countercheck_cnf::circuit::Gate;
use countercheck_cnf::{Circuit, Number};
use countercheck_gen::Input;
use countercheck_oracle::circuit::{self, Flaw, Form};
use countercheck_subject::Reply;
use countercheck_subject::profile::{CircuitForm, Profile};

use super::model::line;
use super::{Failure, Inconclusive, Kind, Observed, Stop, Terms, Verdict};

/// The circuit's count, if it is a d-DNNF of the formula.
pub(super) fn count(
    profile: &Profile,
    terms: Terms,
    (input, reply): (&Input, &Reply),
    circuit: &Circuit,
    observed: &mut Observed,
) -> Verdict<Number> {
    let problem = &input.case.problem;
    let form = match profile.circuit {
        Some(CircuitForm::Smooth) => Form::Smooth,
        Some(CircuitForm::Loose) => Form::Loose,
        Some(CircuitForm::DDnnf) | None => Form::Decomposable,
    };
    let flaw =
        circuit::flaw(circuit, problem, form, terms.oracle).ok_or(Inconclusive::Unverified)?;
    // A lost literal spoils both smoothness and equivalence, and the worse of the two names the fault.
    let is_d_dnnf = match flaw {
        Some(Flaw::Rough { .. }) => {
            circuit::flaw(circuit, problem, Form::Decomposable, terms.oracle) == Some(None)
        }
        _ => flaw.is_none(),
    };
    let difference = is_d_dnnf.then(|| {
        let difference =
            circuit::difference(circuit, problem, form, input.known.as_ref(), terms.oracle);
        if difference.is_none() {
            observed.note_untested("the equivalence of a circuit, where it was too hard".into());
        }
        difference.flatten()
    });
    if let Some(flaw) = difference.flatten().or(flaw) {
        let mut failure = invalid(input, reply, property(&flaw), &describe(circuit, &flaw));
        failure.exhibits.written.iter_mut().for_each(|written| written.node = flaw.node());
        return Err(Stop::from(failure));
    }
    Ok(if form == Form::Loose {
        circuit::count_paths(circuit)
    } else {
        circuit::count(circuit, problem)
    })
}

/// The ending of a circuit that is not smooth.
pub(crate) const NOT_SMOOTH: &str = "not smooth";

pub(super) fn invalid(input: &Input, reply: &Reply, property: &str, witness: &str) -> Failure {
    let description = format!("its circuit is not {property}: {witness}");
    let mut failure = Failure::new(Kind::InvalidCircuit, input, reply, description);
    failure.symptom.ending = format!("not {property}");
    failure
}

/// What a circuit with this flaw is not.
pub(crate) fn property(flaw: &Flaw) -> &'static str {
    match flaw {
        Flaw::Header { .. } | Flaw::Undeclared { .. } => "well formed",
        Flaw::Shared { .. } => "decomposable",
        Flaw::Rough { .. } => "smooth",
        Flaw::Overlap { .. } => "deterministic",
        Flaw::Differs { .. } => "equivalent to the formula",
    }
}

/// The flaw's witness, in words.
pub(crate) fn describe(circuit: &Circuit, flaw: &Flaw) -> String {
    let gate = |node: usize| circuit.nodes()[node].gate;
    let named = |node: usize| {
        format!("node {} (line {})", circuit.nodes()[node].name, circuit.nodes()[node].line)
    };
    match flaw {
        Flaw::Header { declared, vars } => {
            format!(
                "its header gives {declared} as the number of variables, but the formula has {vars}"
            )
        }
        &Flaw::Undeclared { node, var } => {
            format!("{} has variable {var}, which the formula lacks", named(node))
        }
        &Flaw::Shared { node, var } if gate(node) == Gate::Or => {
            format!(
                "variable {var} is on an arc of {}, and again on that arc or below it",
                named(node)
            )
        }
        &Flaw::Shared { node, var } => {
            format!("two parts of the AND {} share variable {var}", named(node))
        }
        &Flaw::Rough { node, var } => {
            format!("only some branches of the OR {} have variable {var}", named(node))
        }
        Flaw::Overlap { node, assignment } => {
            format!(
                "the assignment {} satisfies two branches of the OR {}",
                line(assignment),
                named(*node)
            )
        }
        Flaw::Differs { assignment, in_circuit: true } => {
            format!(
                "the assignment {} satisfies the circuit, but not the formula",
                line(assignment)
            )
        }
        Flaw::Differs { assignment, in_circuit: false } => {
            format!(
                "the assignment {} satisfies the formula, but not the circuit",
                line(assignment)
            )
        }
    }
}
