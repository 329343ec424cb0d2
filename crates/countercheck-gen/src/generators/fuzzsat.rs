//! FuzzSAT (Brummayer, Lonsing and Biere, 2010): a random circuit, in Tseitin's encoding.

use countercheck_cnf::{Goal, Lit, Problem, Task, Var};
use num_traits::Zero;
use rand::RngExt;

use crate::generator::{Request, independent};
use crate::parameters::Values;
use crate::random::{self, Random};
use crate::{Generator, Input, Parameter, solutions};

pub(super) const GENERATOR: Generator = Generator {
    name: "fuzzsat",
    about: "random circuits of AND, OR, XOR and IFF gates, with a few clauses more",
    share: 1.0,
    sizes: |task| match task {
        Task::Qbf => None,
        Task::Sat => Some(10..=3000),
        Task::Sample => Some(5..=30),
        _ => Some(5..=100),
    },
    parameters: &[INPUTS, REFERENCES, EXTRA],
    check: independent,
    generate,
};

const INPUTS: Parameter =
    Parameter { name: "inputs", about: "the number of inputs", values: Values::Whole(1, 500) };
const REFERENCES: Parameter = Parameter {
    name: "references",
    about: "how many gates at least read each input",
    values: Values::Whole(1, 4),
};
const EXTRA: Parameter = Parameter {
    name: "extra",
    about: "random clauses added for each clause of the circuit",
    values: Values::Real(0.0, 1.0),
};

/// The number of gates has a long tail, which this cuts when no size does.
const MOST_NODES: Var = 1_000_000;

/// How often a counter's formula is drawn before one with no solution is let through.
const TRIES: u32 = 3;

#[derive(Clone, Copy)]
enum Operator {
    And,
    Or,
    Xor,
    Iff,
}

/// Variables are the inputs and then the gates. The last is the output.
struct Circuit {
    inputs: Var,
    gates: Vec<(Operator, [Lit; 2])>,
}

fn generate(request: &Request, rng: &mut Random) -> Input {
    let mut input = attempt(request, rng);
    for _ in 1..TRIES {
        if request.mode.goal != Goal::Sat && input.known.as_ref().is_some_and(Zero::is_zero) {
            input = attempt(request, rng);
        }
    }
    input
}

fn attempt(request: &Request, rng: &mut Random) -> Input {
    let mode = request.mode;
    let circuit = circuit(request, rng);
    let (inputs, vars) = (circuit.inputs, circuit.nodes());
    let mut problem = circuit.tseitin();
    let share = request.settings.real(&EXTRA).unwrap_or_else(|| rng.random_range(0.01..=0.1));
    let mut constraints = vec![vec![vars as Lit]];
    for _ in 0..((problem.clauses.len() + 1) as f64 * share).round() as usize {
        constraints.push(random::clause(vars, rng.random_range(2..=6), rng));
    }
    problem.clauses.extend(&constraints);

    let mut roles = mode.roles(vars, rng);
    if mode.projected && rng.random_bool(0.4) {
        let of_inputs = if rng.random() { mode.roles(inputs, rng) } else { Vec::new() };
        for (index, role) in roles.iter_mut().enumerate() {
            role.shown = index < inputs as usize && of_inputs.get(index).is_none_or(|it| it.shown);
        }
    }
    let case = mode.case(problem, &roles);
    let few = if mode.goal == Goal::Count && (mode.projected || mode.weighted) { 10 } else { 14 };
    let known = (inputs <= few).then(|| {
        let columns = circuit.simulate();
        let value = |row: u32, var: Var| {
            columns[var as usize - 1][row as usize / 64] >> (row % 64) & 1 == 1
        };
        let mut rows: Vec<u32> = (0..1 << inputs).collect();
        for clause in &constraints {
            rows.retain(|&row| {
                clause.iter().any(|&lit| value(row, lit.unsigned_abs()) == (lit > 0))
            });
        }
        solutions::answer(&case, rows, value)
    });
    Input::new(case, known)
}

fn circuit(request: &Request, rng: &mut Random) -> Circuit {
    let references = request.settings.whole(&REFERENCES).unwrap_or(1);
    let given = request.settings.whole(&INPUTS);
    // Reading every one of v inputs takes about v^1.6 gates.
    let fitting = f64::from(request.size).powf(0.6) * rng.random_range(0.8..1.1);
    let mut inputs = given.unwrap_or((fitting as Var).clamp(1, 100));
    let limit = if given.is_some() { MOST_NODES } else { request.size };
    loop {
        if let Some(circuit) = Circuit::random(inputs, references, limit, rng) {
            return circuit;
        }
        if given.is_none() && rng.random() {
            inputs -= inputs.div_ceil(16);
        }
    }
}

impl Circuit {
    /// `None` if it grows past `limit` nodes. A lone input is its own output.
    fn random(inputs: Var, references: u32, limit: Var, rng: &mut Random) -> Option<Self> {
        let mut circuit = Self { inputs, gates: Vec::new() };
        let mut readers = vec![0; inputs as usize + 1];
        let mut wanting = if inputs > 1 { inputs } else { 0 };
        while wanting > 0 && circuit.nodes() <= limit {
            let operands = random::variables(circuit.nodes(), 2, rng);
            for &node in &operands {
                readers[node as usize] += 1;
                wanting -= Var::from(node <= inputs && readers[node as usize] == references);
            }
            circuit.add([operands[0], operands[1]], rng);
            readers.push(0);
        }
        let mut roots: Vec<Var> =
            (inputs + 1..=circuit.nodes()).filter(|&gate| readers[gate as usize] == 0).collect();
        while roots.len() > 1 {
            let operands = [(); 2].map(|()| roots.swap_remove(rng.random_range(0..roots.len())));
            circuit.add(operands, rng);
            roots.push(circuit.nodes());
        }
        (circuit.nodes() <= limit).then_some(circuit)
    }

    fn nodes(&self) -> Var {
        self.inputs + self.gates.len() as Var
    }

    fn add(&mut self, operands: [Var; 2], rng: &mut Random) {
        let operators = [Operator::And, Operator::Or, Operator::Xor, Operator::Iff];
        let operator = operators[rng.random_range(0..operators.len())];
        self.gates.push((operator, operands.map(|node| random::literal(node, rng))));
    }

    /// Full equivalences, so that the inputs determine every gate.
    fn tseitin(&self) -> Problem {
        let mut problem = Problem::default();
        problem.vars = self.nodes();
        for (gate, &(operator, [a, b])) in (self.inputs as Lit + 1..).zip(&self.gates) {
            let and = |g: Lit, a: Lit, b: Lit| vec![vec![-g, a], vec![-g, b], vec![g, -a, -b]];
            let xor = |g: Lit| [[-g, a, b], [-g, -a, -b], [g, -a, b], [g, a, -b]];
            match operator {
                Operator::And => problem.clauses.extend(and(gate, a, b)),
                Operator::Or => problem.clauses.extend(and(-gate, -a, -b)),
                Operator::Xor => problem.clauses.extend(xor(gate)),
                Operator::Iff => problem.clauses.extend(xor(-gate)),
            }
        }
        problem
    }

    /// Each node's value under every assignment to the inputs, 64 to a word.
    fn simulate(&self) -> Vec<Vec<u64>> {
        let words = (1usize << self.inputs).div_ceil(64);
        let input = |index: u32| {
            let low = (0..64u64).filter(|row| row >> index & 1 == 1).map(|row| 1 << row).sum();
            (0..words).map(|word| if (word * 64) >> index & 1 == 1 { !0 } else { low }).collect()
        };
        let mut columns: Vec<Vec<u64>> = (0..self.inputs).map(input).collect();
        for &(operator, operands) in &self.gates {
            let [a, b] = operands.map(|lit| {
                let column = columns[lit.unsigned_abs() as usize - 1].iter();
                column.map(move |&word| if lit > 0 { word } else { !word })
            });
            let column = a.zip(b).map(|(a, b)| match operator {
                Operator::And => a & b,
                Operator::Or => a | b,
                Operator::Xor => a ^ b,
                Operator::Iff => !(a ^ b),
            });
            columns.push(column.collect());
        }
        columns
    }
}
