//! Simpler recipes. Their answers stay known, so they shrink where no oracle can count.

use std::ops::Range;
use std::sync::Arc;

use super::pass::Pass;
use crate::Input;
use crate::recipe::Recipe;

const BITS: usize = u32::BITS as usize;

pub(super) const DROP_PARTS: Pass = Pass::in_chunks(
    |input| input.recipe.as_ref().map_or(0, |recipe| recipe.parts.len()),
    |input, places| rebuild(input, |recipe| Some(recipe.parts.drain(places).len())),
);

pub(super) const DROP_DISGUISES: Pass = Pass::in_chunks(
    |input| input.recipe.as_ref().map_or(0, |recipe| recipe.disguises.len()),
    |input, places| rebuild(input, |recipe| Some(recipe.disguises.drain(places).len())),
);

/// Bisects each number of the recipe, by taking off falling powers of two.
pub(super) const CUT_SIZES: Pass = Pass::one_by_one(
    |input| input.recipe.as_deref().cloned().map_or(0, |mut recipe| recipe.sizes().count() * BITS),
    cut_size,
);

fn cut_size(input: &Input, place: Range<usize>) -> Option<Input> {
    rebuild(input, |recipe| {
        let size = recipe.sizes().nth(place.start / BITS)?;
        let cut = 1 << (place.start % BITS);
        // The first cut that is tried goes all the way to 1.
        (*size > 1 && cut / 2 < *size - 1).then(|| *size = size.saturating_sub(cut).max(1))
    })
}

fn rebuild<T>(input: &Input, edit: impl FnOnce(&mut Recipe) -> Option<T>) -> Option<Input> {
    let mut recipe = input.recipe.as_deref()?.clone();
    edit(&mut recipe)?;
    let built = recipe.build();
    Some(Input { case: input.case.with_problem(built.case.problem), ..built })
}

/// Drops the recipe of an input whose problem or goal has been replaced since it was built.
pub(super) fn forget_if_stale(input: &mut Arc<Input>) {
    let built = input.recipe.as_deref().map(|recipe| recipe.clone().build().case);
    if built.is_some_and(|it| it.goal != input.case.goal || it.problem != input.case.problem) {
        Arc::make_mut(input).recipe = None;
    }
}
