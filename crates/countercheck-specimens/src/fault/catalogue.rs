//! Every fault, in the order in which a formula meets them.

use countercheck_cnf::Task;

use crate::Species;

/// A programming slip that can be switched on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault {
    /// What `--fault` takes.
    pub name: &'static str,
    /// What goes wrong, in a line.
    pub about: &'static str,
    /// The specimen that has it.
    pub species: Species,
    /// The part of the specimen that it sits in.
    pub stage: Stage,
    /// The simplest task on which it shows.
    pub task: Task,
    pub(super) slip: Slip,
}

/// A part of a specimen. [`Counter`](crate::Counter) runs only the engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Stage {
    /// From the file to a problem.
    Parser,
    /// From the problem to an answer.
    Engine,
    /// From the answer to output and exit code.
    Printer,
}

macro_rules! catalogue {
    ($($species:ident $stage:ident { $($slip:ident $name:literal $task:ident $about:literal)* })*) => {
        /// A fault, as the code that holds it names it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Slip {
            $($($slip,)*)*
        }

        /// Every fault of every specimen.
        pub static FAULTS: &[Fault] = &[$($(Fault {
            name: $name,
            about: $about,
            species: Species::$species,
            stage: Stage::$stage,
            task: Task::$task,
            slip: Slip::$slip,
        },)*)*];
    };
}

catalogue! {
    Count Parser {
        NewlineEndsClause "newline-ends-clause" Mc
            "the end of a line ends a clause"
        OneClauseALine "one-clause-a-line" Mc
            "what follows a clause on its line is skipped"
        CommentEndsFile "comment-ends-file" Mc
            "reading stops at a comment among the clauses"
        BlankLineIsClause "blank-line-is-clause" Mc
            "a blank line reads as the empty clause"
        DoubleSpaceIsZero "double-space-is-zero" Mc
            "the empty word between two spaces reads as 0"
        LongLineCut "long-line-cut" Mc
            "a line is cut to a buffer of 1,024 bytes"
        LateDirectivesIgnored "late-directives-ignored" Pmc
            "projection and weights after a clause are skipped"
        LastShowLineWins "last-show-line-wins" Pmc
            "each show line replaces the one before"
        ShowAssumedSorted "show-assumed-sorted" Pmc
            "shown variables that do not rise are lost"
        FractionReadAsNumerator "fraction-read-as-numerator" Wmc
            "the weight 3/10 reads as 3"
        ExponentSignLost "exponent-sign-lost" Wmc
            "the weight 3e-1 reads as 30"
        PaddedWeightShrinks "padded-weight-shrinks" Wmc
            "the weight 0.300 reads as 0.003"
        MinusZeroLosesSign "minus-zero-loses-sign" Wmc
            "the weight -0.5 reads as 0.5"
    }
    Count Engine {
        NoVariablesCountZero "no-variables-count-zero" Mc
            "a formula without variables counts 0"
        EmptyClauseAbort "empty-clause-abort" Mc
            "the empty clause fails an assertion"
        EmptyClauseSkipped "empty-clause-skipped" Mc
            "the empty clause is dropped"
        OppositeUnitsAbort "opposite-units-abort" Mc
            "opposite unit clauses fail an assertion"
        OppositeUnitsCountOne "opposite-units-count-one" Mc
            "opposite unit clauses count 1"
        RepeatedLiteral "repeated-literal" Mc
            "both copies of a repeated literal are dropped"
        Tautology "tautology" Mc
            "a tautology loses a literal instead of being dropped"
        RepeatHidesTautology "repeat-hides-tautology" Mc
            "a tautology that also repeats a literal is kept, cut short"
        LastUnitLost "last-unit-lost" Mc
            "a unit clause at the end of the file is never queued"
        PrefixTakenForRepeat "prefix-taken-for-repeat" Mc
            "a clause that begins the one before it is dropped"
        SegfaultWideClause "segfault-wide-clause" Mc
            "a clause overruns a buffer of 64 literals"
        ClauseLength8Bits "clause-length-8-bits" Mc
            "the length of a clause is kept in a byte"
        Variables16Bits "variables-16-bits" Mc
            "variable numbers wrap at 32,768"
        LastVariableForgotten "last-variable-forgotten" Mc
            "the last variable is not counted when unused"
        WrongAbove500Vars "wrong-above-500-vars" Mc
            "each variable past a table of 500 doubles the count"
        EmptyProjectionIgnored "empty-projection-ignored" Pmc
            "an empty projection shows every variable"
        ZeroWeightIsUnset "zero-weight-is-unset" Wmc
            "a weight of 0 is taken for no weight"
        MissingWeightIsHalf "missing-weight-is-half" Wmc
            "a variable without weights weighs 1/2 either way"
        WeightsThroughDoubles "weights-through-doubles" Wmc
            "weights are rounded to doubles"
        HiddenWeightsCounted "hidden-weights-counted" Pwmc
            "the weights of hidden variables are multiplied in"
        FixedVariableCountedFree "fixed-variable-counted-free" Mc
            "a variable that preprocessing fixes counts as free"
        SegfaultAllSatisfied "segfault-all-satisfied" Mc
            "a crash when units satisfy every longer clause"
        RepeatedClauseDropped "repeated-clause-dropped" Mc
            "both copies of a repeated clause are dropped"
        RepeatsComparedByFour "repeats-compared-by-four" Mc
            "clauses whose first four literals agree are merged"
        PureShownEliminated "pure-shown-eliminated" Pmc
            "a pure shown variable is eliminated like a hidden one"
        MergingResolventDropped "merging-resolvent-dropped" Pmc
            "a resolvent that merges a literal is dropped"
        UnitsNeedPreprocessing "units-need-preprocessing" Mc
            "with `--preprocess 0`, unit clauses are ignored"
        ComponentsPast64Lost "components-past-64-lost" Mc
            "a list of components holds only 64"
        SplitFollowsSixLiterals "split-follows-six-literals" Mc
            "a clause links only its first six variables"
        FlakyProduct "flaky-product" Mc
            "a race loses a component's count on one run in three"
        BranchFlags16Bits "branch-flags-16-bits" Mc
            "below 16 decisions, the second branch is skipped"
        SeedRepeatsBranch "seed-repeats-branch" Mc
            "when 4 divides the seed, both branches are the same"
        RestartCachesHalf "restart-caches-half" Mc
            "with `--restarts 1`, a restart caches unfinished counts"
        FreeHiddenDoubles "free-hidden-doubles" Pmc
            "a free hidden variable doubles the count"
        HiddenAssumedSatisfiable "hidden-assumed-satisfiable" Pmc
            "a component of hidden variables is not searched"
        HiddenSolutionsAdded "hidden-solutions-added" Pmc
            "both branches on a hidden variable are added"
        HiddenDecidedEarly "hidden-decided-early" Pmc
            "a hidden variable is decided before the shown ones"
        WeightsAssumedToSumToOne "weights-assumed-to-sum-to-one" Wmc
            "a free weighted variable multiplies by 1"
        ImpliedWeightLost "implied-weight-lost" Wmc
            "literals that a decision implies weigh 1"
        NegativeTakenForZero "negative-taken-for-zero" Wmc
            "a negative product ends a branch as 0 does"
        CacheKeyOmitsClauses "cache-key-omits-clauses" Mc
            "components with the same variables share an entry"
        CacheKey16BitHash "cache-key-16-bit-hash" Mc
            "the cache compares 16 bits of a hash, not keys"
        CacheCounts32Bits "cache-counts-32-bits" Mc
            "the cache keeps 32 bits of a one-word count"
        EvictionKeepsSlots "eviction-keeps-slots" Mc
            "the eviction at 1,024 entries leaves stale slot numbers"
        CacheOffStillRead "cache-off-still-read" Mc
            "with `--cache 0`, an empty key is still looked up"
        SortAfterRestartsLosesOne "sort-after-restarts-loses-one" Mc
            "with `--largest-first`, the third component is lost after the fourth restart"
        LookaheadMissesFlip "lookahead-misses-flip" Mc
            "with `--lookahead 1`, a deep forced branch is skipped while the polarity is flipped"
        AbortEvictionFreesNothing "abort-eviction-frees-nothing" Mc
            "an assertion fails if the fourth eviction finds no cheap entry"
        Shift32Bits "shift-32-bits" Mc
            "2 to the number of free variables is a 32-bit shift"
        CountThroughDouble "count-through-double" Mc
            "the count is rounded to 53 bits"
        ProductWraps64Bits "product-wraps-64-bits" Mc
            "a product of two machine words wraps"
        SumWraps128Bits "sum-wraps-128-bits" Mc
            "a sum keeps only 128 bits"
        LowDigitsLost "low-digits-lost" Mc
            "a product keeps only its top 512 bits"
    }
    Count Printer {
        Log10Mismatch "log10-mismatch" Mc
            "the estimate is a natural logarithm"
        StatusMismatch "status-mismatch" Mc
            "the status is SATISFIABLE when the count is 0"
        DigitGroupsUnpadded "digit-groups-unpadded" Mc
            "groups of 19 digits lose their leading zeros"
        MinusSignUnprinted "minus-sign-unprinted" Wmc
            "a negative count is printed without its sign"
    }
    Approx Engine {
        OffByThree "off-by-three" Mc
            "the estimate is three times the count"
    }
    Sample Engine {
        Biased "biased" Sample
            "a fair coin picks each branch, whatever its count"
        InvalidSample "invalid-sample" Sample
            "literals that a decision implies are left at random"
    }
    Compile Engine {
        CompileImpliedRepeated "compile-implied-repeated" Mc
            "an implied literal is written again beside the components; the count stays right"
        CompileArcHoldsFour "compile-arc-holds-four" Mc
            "an arc keeps only four implied literals"
        CompileCacheIgnoresSigns "compile-cache-ignores-signs" Mc
            "a cached clause stands for one with other signs; the count stays right"
        CompileDeepSignsSwapped "compile-deep-signs-swapped" Mc
            "from the fifth decision on, the branches swap their signs; the count stays right"
        CompilePureBranchUnguarded "compile-pure-branch-unguarded" Mc
            "the second branch on a pure variable overlaps the first; the solutions stay right"
        CompileSmoothsAllButOne "compile-smooths-all-but-one" Mc
            "of three or more free variables, one is not mentioned; the count stays right"
        CompileCountOmitsFree "compile-count-omits-free" Mc
            "the printed count leaves out unused variables; the circuit stays right"
    }
    Compile Printer {
        CompileUnsatHasNoRoot "compile-unsat-has-no-root" Mc
            "in c2d's format, an unsatisfiable formula gets no node"
        CompileLastBlockUnflushed "compile-last-block-unflushed" Mc
            "of a file of several blocks, the last is never written"
        CompileTargets8Bits "compile-targets-8-bits" Mc
            "in d4's format, the target of an arc is kept in a byte"
    }
    Reduce Engine {
        ReduceUnitWeighedPositive "reduce-unit-weighed-positive" Wmc
            "a variable that is fixed to false weighs as if true"
        ReduceSubsumesByThree "reduce-subsumes-by-three" Mc
            "subsumption compares only three literals"
        ReduceMergesIntoHidden "reduce-merges-into-hidden" Pmc
            "a shown variable is replaced by a hidden one that equals it"
        ReduceMergeIgnoresSign "reduce-merge-ignores-sign" Wmc
            "the weights of opposite variables are merged as if they were equal"
        ReduceBlockedOnShown "reduce-blocked-on-shown" Mc
            "blocked clauses are dropped as for a SAT solver, which raises the count"
        ReduceFreeHiddenDoubles "reduce-free-hidden-doubles" Pmc
            "a free hidden variable doubles the factor"
    }
    Reduce Printer {
        ReduceHeaderCountsShown "reduce-header-counts-shown" Pmc
            "the header declares only the shown variables; the count stays right"
        ReduceFactorThroughDouble "reduce-factor-through-double" Wmc
            "the factor is rounded to a double"
    }
    Support Engine {
        SupportChecksTwoInputs "support-checks-two-inputs" Mc
            "a gate is taken for one once two of its inputs fit"
    }
    Complex Engine {
        ComplexProductInPlace "complex-product-in-place" Complex
            "a product's imaginary part is worked out from its new real part"
        ComplexImaginaryIsZero "complex-imaginary-is-zero" Complex
            "the test for a factor of zero looks only at the real part"
        ComplexCancelledSumUnset "complex-cancelled-sum-unset" Complex
            "two branches that cancel are taken for no weight"
    }
    Complex Printer {
        ComplexSignByRealPart "complex-sign-by-real-part" Complex
            "a purely imaginary count is printed without its sign"
    }
    Modular Engine {
        ModularProduct32Bits "modular-product-32-bits" Modular
            "a product wraps at 32 bits before it is reduced"
        ModularSum31Bits "modular-sum-31-bits" Modular
            "a sum overflows a signed word, which takes a prime above 2^30"
        ModularWeight16Bits "modular-weight-16-bits" Modular
            "a weight is read into 16 bits"
        ModularMultipleIsUnset "modular-multiple-is-unset" Modular
            "a weight that is a multiple of the prime is taken for no weight"
    }
    Xor Engine {
        XorEmptySkipped "xor-empty-skipped" Mc
            "the empty XOR clause is dropped"
        XorRepeatKeptOnce "xor-repeat-kept-once" Mc
            "a repeated literal is kept once, as in an ordinary clause"
        XorSameVariablesMerged "xor-same-variables-merged" Mc
            "XOR clauses on the same variables are taken for repeats, whatever their signs"
        XorCutAtEight "xor-cut-at-eight" Mc
            "an XOR clause keeps only eight literals"
    }
    Sat Engine {
        SatEmptyClauseSkipped "sat-empty-clause-skipped" Sat
            "the empty clause is dropped"
        SatTautologyShortened "sat-tautology-shortened" Sat
            "a tautology loses a literal instead of being dropped"
        SatRepeatedUnitAbort "sat-repeated-unit-abort" Sat
            "a unit clause that is already true fails an assertion"
        SatPureIgnoresBinaries "sat-pure-ignores-binaries" Sat
            "the search for pure literals skips binary clauses"
        SatMinimisesTooMuch "sat-minimises-too-much" Sat
            "a learnt clause loses literals that it needs"
        SatSegfaultLongLearnt "sat-segfault-long-learnt" Sat
            "a learnt clause overruns a buffer of 16 literals"
        SatRestartKeepsDecision "sat-restart-keeps-decision" Sat
            "a restart turns the first decision into a fact"
        SatDeletesReasonAbort "sat-deletes-reason-abort" Sat
            "clause deletion takes a reason, and an assertion fails"
        SatDeletesOriginal "sat-deletes-original" Sat
            "clause deletion takes clauses of the formula"
        SatConflictDropsWatches "sat-conflict-drops-watches" Sat
            "a conflict loses the rest of a watch list"
    }
    Sat Printer {
        SatModelOmitsLast "sat-model-omits-last" Sat
            "the model lacks the last variable"
        SatModelWrapLosesLiteral "sat-model-wrap-loses-literal" Sat
            "the literal that starts a new `v` line is lost"
        SatExitCode "sat-exit-code" Sat
            "an unsatisfiable formula exits 10"
    }
    Qbf Engine {
        QbfFreeVariablesInnermost "qbf-free-variables-innermost" Qbf
            "free variables are bound innermost"
        QbfTautologyKept "qbf-tautology-kept" Qbf
            "universal reduction is applied to tautologies"
        QbfSegfaultUnusedVariable "qbf-segfault-unused-variable" Qbf
            "a crash on a bound variable that is in no clause"
        QbfDeepPrefixAbort "qbf-deep-prefix-abort" Qbf
            "more than six alternations fail an assertion"
        QbfUniversalClauseAbort "qbf-universal-clause-abort" Qbf
            "a clause of only universals fails an assertion"
        QbfReducesOuterUniversals "qbf-reduces-outer-universals" Qbf
            "universal reduction ignores the order of blocks"
        QbfPureUniversalSatisfied "qbf-pure-universal-satisfied" Qbf
            "a pure universal literal is made true"
        QbfBackjumpForgetsUnits "qbf-backjump-forgets-units" Qbf
            "backjumping overlooks the reasons of units"
        QbfBackjumpForgetsBranch "qbf-backjump-forgets-branch" Qbf
            "backjumping overlooks what the first branch used"
        QbfStaleAssignment "qbf-stale-assignment" Qbf
            "the outermost assignment is that of the first leaf won"
        QbfReducedLeftUnassigned "qbf-reduced-left-unassigned" Qbf
            "reduced universals are printed as false"
    }
    Qbf Printer {
        QbfExitCode "qbf-exit-code" Qbf
            "a true formula exits 20"
    }
}
