//! The names of functions in a stack.

use once_cell::sync::Lazy;
use regex::Regex;

use crate::pattern::pattern;

/// The functions of a language's runtime, for frames that have no file to go by.
static RUNTIME: Lazy<Regex> = Lazy::new(|| {
    pattern(
        r"^(_|(std|core|alloc)::|operator (new|delete)|(raise|gsignal|abort|(pthread_)?kill|c?free|[mc]alloc\w*|realloc|mem(cpy|move|set|cmp)|str(len|cmp|cpy))$)",
    )
});

pub(crate) fn is_runtime(function: &str) -> bool {
    RUNTIME.is_match(function)
}

/// A function's name without its return type, template arguments and parameters, which differ
/// between the uses of one template and between builds.
pub(crate) fn function_name(signature: &str) -> String {
    static OPERATOR: Lazy<Regex> = Lazy::new(|| pattern(r"^operator(\(\)|\[\]| \w+|[^\w(]+)"));
    let (mut depth, mut plain) = (0usize, String::new());
    for (at, c) in signature.char_indices() {
        if let Some(operator) = OPERATOR.find(&signature[at..]).filter(|_| depth == 0) {
            let scope = plain.rsplit(' ').next().unwrap_or_default();
            return tidy(scope) + operator.as_str().trim_end();
        }
        match c {
            '<' | '(' | '[' | '{' => depth += 1,
            '>' | ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => plain.extend((depth == 0).then_some(c)),
        }
    }
    let name = plain.split(' ').rfind(|word| !["", "const", "&", "&&"].contains(word));
    tidy(name.unwrap_or_default())
}

/// A name without the gaps that a lambda or an anonymous namespace has left in it.
fn tidy(name: &str) -> String {
    name.replace("::::", "::").trim_start_matches(':').into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_function_is_named_alike_in_every_build() {
        for (signature, name) in [
            ("A::Cache<gmp<s [1], s [1]> >::clean", "A::Cache::clean"),
            (
                "void A::Cache<double>::clean(int, V<int> const&) const [clone .cold]",
                "A::Cache::clean",
            ),
            ("(anonymous namespace)::helper(int)", "helper"),
            ("int& vec<int>::operator[](int)", "vec::operator[]"),
            ("Lit::operator<(Lit) const", "Lit::operator<"),
            ("A::f(int)::{lambda(int)#1}::operator()(int) const", "A::f::operator()"),
            ("operator delete(void*)", "operator delete"),
        ] {
            assert_eq!(function_name(signature), name);
        }
    }
}
