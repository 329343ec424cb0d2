//! Pure edits of a problem. Each maps clauses, XOR clauses, projection, weights and prefix together, and
//! leaves repeated literals, tautologies and the order of clauses as they are.

use countercheck_cnf::{Block, Clauses, Lit, Problem, Var, Weight};

/// The problem over `vars` variables in which `map(v)` stands for each variable `v`.
///
/// The map must be injective and stay within `vars`. A negative image flips the variable's sign
/// and swaps its weights. A variable that is no image is unused, and hidden if there is a
/// projection.
pub fn rename(problem: &Problem, map: impl Fn(Var) -> Lit, vars: Var) -> Problem {
    let clauses = problem.clauses.map_literals(|lit| lit.signum() * map(lit.unsigned_abs()));
    carry_over(problem, clauses, |var| Some(map(var)), vars)
}

/// The problem without the variables that are in no clause. The others keep their order.
pub fn close_gaps(problem: &Problem) -> Problem {
    let occurs = problem.occurs();
    keep_variables(problem, &problem.clauses, |var| occurs[var as usize])
}

/// What is left of the problem once the literals are true.
///
/// Satisfied clauses and false literals go. So do the assigned variables, with their weights: the
/// others are numbered from 1 again, in their order. Opposite literals leave an empty clause.
pub fn assign(problem: &Problem, literals: &[Lit]) -> Problem {
    let mut signs = vec![0; problem.vars as usize + 1];
    for lit in literals {
        signs[lit.unsigned_abs() as usize] = lit.signum();
    }
    let truth = |lit: &Lit| signs[lit.unsigned_abs() as usize] * lit.signum();
    let mut clauses = Clauses::default();
    let mut rest: Vec<Lit> = Vec::new();
    for clause in problem.clauses.iter().filter(|clause| clause.iter().all(|lit| truth(lit) <= 0)) {
        rest.clear();
        rest.extend(clause.iter().filter(|lit| truth(lit) == 0));
        clauses.push(&rest);
    }
    if literals.iter().any(|lit| truth(lit) < 0) {
        clauses.push([]);
    }
    let mut problem = problem.clone();
    for xor in std::mem::take(&mut problem.xors).iter() {
        let mut rest: Vec<Lit> = xor.iter().copied().filter(|lit| truth(lit) == 0).collect();
        let is_odd = xor.iter().filter(|lit| truth(lit) > 0).count() % 2 == 1;
        match rest.first_mut() {
            Some(first) if is_odd => *first = -*first,
            None if is_odd => continue,
            _ => {}
        }
        problem.xors.push(rest);
    }
    keep_variables(&problem, &clauses, |var| signs[var as usize] == 0)
}

/// Both problems side by side, the second's variables after the first's. Its answer is the product
/// of theirs.
///
/// It has a projection, or weights, if either has. The second prefix follows the first.
pub fn disjoint_product(first: &Problem, second: &Problem) -> Problem {
    let vars = first.vars + second.vars;
    let shifted = rename(second, |var| (first.vars + var) as Lit, vars);
    let mut product = first.clone();
    product.vars = vars;
    product.clauses.extend(shifted.clauses.iter());
    product.xors.extend(shifted.xors.iter());
    if first.projection.is_some() || second.projection.is_some() {
        product = product.projected(first.shown().chain(second.shown().map(|v| first.vars + v)));
    }
    if let Some(weights) = shifted.weights {
        product.weights.get_or_insert_default().extend(weights);
    }
    for (index, block) in shifted.prefix.into_iter().enumerate() {
        push_block(&mut product.prefix, block, index == 0);
    }
    product
}

/// The problem with these clauses, over only the kept variables, numbered from 1 in their order.
/// The clauses must hold no other.
pub(crate) fn keep_variables(
    problem: &Problem,
    clauses: &Clauses,
    keep: impl Fn(Var) -> bool,
) -> Problem {
    let mut images: Vec<Lit> = vec![0; problem.vars as usize + 1];
    let mut vars = 0;
    for var in (1..=problem.vars).filter(|&var| keep(var)) {
        vars += 1;
        images[var as usize] = vars as Lit;
    }
    let clauses = clauses.map_literals(|lit| lit.signum() * images[lit.unsigned_abs() as usize]);
    carry_over(problem, clauses, |var| Some(images[var as usize]).filter(|&lit| lit != 0), vars)
}

/// The prefix with each variable replaced or dropped. A block that loses all its variables goes,
/// and its neighbours join, so that no empty or split block arises that was not there.
pub(crate) fn map_prefix(prefix: &[Block], map: impl Fn(Var) -> Option<Var>) -> Vec<Block> {
    let mut mapped = Vec::new();
    let mut after_gap = false;
    for block in prefix {
        let vars: Vec<Var> = block.vars.iter().filter_map(|&var| map(var)).collect();
        let emptied = vars.is_empty() && !block.vars.is_empty();
        if !emptied {
            push_block(&mut mapped, Block { quantifier: block.quantifier, vars }, after_gap);
        }
        after_gap = emptied;
    }
    mapped
}

/// Appends a block, as part of the last one if `join` is set and the quantifiers agree.
pub(crate) fn push_block(prefix: &mut Vec<Block>, block: Block, join: bool) {
    match prefix.last_mut() {
        Some(last) if join && last.quantifier == block.quantifier => last.vars.extend(block.vars),
        _ => prefix.push(block),
    }
}

/// A problem of these clauses, with all else of `problem` mapped; `None` drops a variable.
fn carry_over(
    problem: &Problem,
    clauses: Clauses,
    map: impl Fn(Var) -> Option<Lit>,
    vars: Var,
) -> Problem {
    let image = |var| map(var).map(Lit::unsigned_abs);
    let weight_image = |(&var, weight): (&Var, &Weight)| {
        let lit = map(var)?;
        let [yes, no] = weight.both().map(Clone::clone);
        Some((
            lit.unsigned_abs(),
            if lit > 0 { Weight::new(yes, no) } else { Weight::new(no, yes) },
        ))
    };
    let mut mapped = Problem::default();
    mapped.vars = vars;
    mapped.clauses = clauses;
    mapped.field = problem.field;
    for xor in problem.xors.iter() {
        let kept: Vec<Lit> =
            xor.iter().filter_map(|lit| Some(lit.signum() * map(lit.unsigned_abs())?)).collect();
        // An empty one would be a different fault's trigger.
        if xor.is_empty() || !kept.is_empty() {
            mapped.xors.push(kept);
        }
    }
    mapped.projection =
        problem.projection.as_ref().map(|shown| shown.iter().filter_map(|&v| image(v)).collect());
    mapped.weights =
        problem.weights.as_ref().map(|weights| weights.iter().filter_map(weight_image).collect());
    mapped.prefix = map_prefix(&problem.prefix, image);
    mapped
}
