use countercheck_cnf::{Case, Goal, Layout, Quirk};
use strum::VariantArray;

use super::{ANY_FORMULA, Law, Needs, Relation, Setting, Term};

pub(crate) const RELATION: Relation = Relation {
    name: "layout",
    about: "a legal layout of the same file changes nothing",
    tasks: ANY_FORMULA,
    needs: Needs::Nothing,
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    // QDIMACS allows comments only before the header.
    let is_legal = |quirk: &Quirk| *quirk != Quirk::Comments || f.case.goal != Goal::Qbf;
    // A stored finding must get the same layout from its salt, so later quirks come with the oddities.
    let is_later =
        |quirk: &Quirk| matches!(quirk, Quirk::RepeatedDirectives | Quirk::ShuffledDirectives);
    let legal = || Quirk::VARIANTS.iter().copied().filter(is_legal).filter(|it| !is_later(it));
    let visible = || legal().filter(|quirk| quirk.applies_to(f.problem));
    let mut layout: Layout = visible().filter(|&q| f.rank("quirk", q).is_multiple_of(6)).collect();
    layout.insert(f.pick("surely", visible())?);
    let label = format!("F laid out with {}", crate::text::list(&layout));
    let odd = Case { layout, ..f.case.clone() };
    Some(vec![Law::Equal(f.original(), Term::Answer(label, Box::new(odd)))])
}
