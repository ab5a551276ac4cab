(** An MDP on two states. It meets every hypothesis, and refutes Lemma B.4 and the printed series. *)
From PZRL Require Export base.Finite ergodic.Lipschitz ergodic.Converse.

Definition two : space := discrete bool (inhabits true).

(** The state is true with chance q. *)
Definition coin (q : R) : functional two := fun f => q * f true + (1 - q) * f false.

(** The chance that the next state is true is q from false, and q + 1/2 from true. *)
Definition sticky (q : R) (s : two) : functional two := coin (if s then q + 1/2 else q).

Definition chance (a : bool) : R := if a then 3/8 else 1/4.
Definition payoff (s a : bool) : R := if s then 1 else if a then 1/2 else 0.
Definition differ (a b : bool) : R := if Bool.eqb a b then 0 else 1.
Definition always (a : bool) : two -> bool := fun _ => a.

Lemma two_observable (f : two -> R) : observable f.
Proof. apply (finite_bounded (true :: false :: nil)). intros []; simpl; auto. Qed.
#[global] Hint Resolve two_observable : laws.

Lemma coin_law q : 0 <= q <= 1 -> is_law (coin q).
Proof.
  intros H. unfold coin. split; intros; try lra. pose proof (H1 true). pose proof (H1 false). nra.
Qed.

Lemma sticky_kernel q : 0 <= q <= 1/2 -> is_kernel (sticky q).
Proof. intros H. split; [intros []; apply coin_law; lra | laws]. Qed.

Definition example : mdp two bool.
Proof.
  refine {| transition := fun s a => sticky (chance a) s; reward := payoff |}.
  - intros s a. apply sticky_kernel. destruct a; simpl; lra.
  - intros [] []; simpl; lra.
Defined.

Lemma coin_tv p q d : - d <= 2 * (p - q) <= d -> tv (coin p) (coin q) <= d.
Proof.
  intros H. apply tv_le; intros f _ B. pose proof (B true) as U. pose proof (B false) as V.
  apply abs_le in U, V. unfold coin. destruct (Rle_dec p q); nra.
Qed.

Lemma sticky_steps q t s f : steps (sticky q) t s f = coin (2 * q) f + (1/2) ^ t * (f s - coin (2 * q) f).
Proof.
  revert s. induction t; intros s; simpl; [lra|]. unfold sticky at 1. unfold coin at 1.
  rewrite !IHt. unfold coin. destruct s; field.
Qed.

Lemma sticky_ergodic q C : 0 <= q <= 1/2 -> 4 * q <= C -> 2 - 4 * q <= C ->
  ergodic (sticky q) (coin (2 * q)) C (1/2).
Proof.
  intros H H1 H2. split; try lra; [now apply sticky_kernel | apply coin_law; lra|].
  intros s t. apply tv_le; intros f _ B. rewrite sticky_steps.
  pose proof (B true) as U. pose proof (B false) as V. apply abs_le in U, V.
  assert (f s - coin (2 * q) f <= C) by (unfold coin; destruct s; nra).
  pose proof (pow_le (1/2) t ltac:(lra)). nra.
Qed.

Lemma sticky_bias q r : bias (sticky q) (coin (2 * q)) r (fun s => 2 * (r s - coin (2 * q) r)).
Proof.
  intros s e He. set (d := r s - coin (2 * q) r).
  destruct (geometric_small (2 * Rabs d) (1/2) e) as [N HN]; [lra..|]. exists N. intros n Hn.
  rewrite (sum_ext n _ (fun t => d * (1/2) ^ t)), sum_scale by (intros; rewrite sticky_steps; unfold d; lra).
  pose proof (sum_geometric n (1/2)). pose proof (pow_le (1/2) n ltac:(lra)). specialize (HN n Hn).
  change (fun i => (1/2) ^ i) with (pow (1/2)) in H.
  replace (sum n _) with (2 - 2 * (1/2) ^ n) by lra.
  pose proof (proj1 (abs_le d _) (Rle_refl _)). cbv beta. fold d. apply Rabs_def1; nra.
Qed.

Lemma example_ergodic (a : bool) C : (if a then 3/2 else 1) <= C ->
  ergodic_policy example (always a) (coin (2 * chance a)) C (1/2).
Proof. intros H. split; [laws|]. apply (sticky_ergodic (chance a)); destruct a; simpl; lra. Qed.

Lemma differ_metric : is_metric differ.
Proof. split; repeat intros []; unfold differ; simpl; lra. Qed.

Lemma example_reward : lipschitz_reward example differ (1/2).
Proof. split; [lra|]. intros [] [] []; apply abs_le; unfold differ; simpl; lra. Qed.

Lemma example_transition : lipschitz_transition example differ (1/4).
Proof. split; [lra|]. intros [] [] []; apply coin_tv; unfold differ; simpl; lra. Qed.

Lemma coin_integrable q f : 0 <= q <= 1 -> integrable (coin q) f.
Proof.
  intros H. split; [intros b; laws|]. exists (coin q f). intros b.
  apply law_mono; try laws; [now apply coin_law | intros; apply Rmin_l].
Qed.

Theorem hypotheses_are_met :
  let mu1 := coin (2 * chance false) in let mu2 := coin (2 * chance true) in
  is_metric differ /\ lipschitz_reward example differ (1/2) /\ lipschitz_transition example differ (1/4) /\
  ergodic_policy example (always false) mu1 2 (1/2) /\ ergodic_policy example (always true) mu2 2 (1/2) /\
  dominated mu1 (3/2) mu1 /\ dominated mu2 (3/2) mu1 /\
  (forall phi psi, integrable mu1 (apart differ phi psi)) /\
  (forall a s s', tv (steps (chain example (always a)) 1 s) (steps (chain example (always a)) 1 s') <= 2 * (1/2)) /\
  (forall s a, countably_additive (transition example s a)) /\
  mu1 (earned example (always false)) = 1/2 /\ mu2 (earned example (always true)) = 7/8.
Proof.
  intros mu1 mu2. repeat match goal with |- _ /\ _ => split end.
  - exact differ_metric.
  - exact example_reward.
  - exact example_transition.
  - apply example_ergodic; lra.
  - apply example_ergodic; lra.
  - intros f _ F. pose proof (F true). pose proof (F false). unfold mu1, coin; simpl; lra.
  - intros f _ F. pose proof (F true). pose proof (F false). unfold mu1, mu2, coin; simpl; lra.
  - intros. apply coin_integrable. simpl; lra.
  - intros a s s'. change (tv (sticky (chance a) s) (sticky (chance a) s') <= 2 * (1/2)).
    destruct s, s'; apply coin_tv; lra.
  - intros s a f _ _ Z. simpl. unfold sticky, coin. set (p := if s then _ else _).
    replace 0 with (p * 0 + (1 - p) * 0) by lra. apply CV_plus; apply CV_mult; auto using constant_limit.
  - unfold mu1, coin, earned; simpl; lra.
  - unfold mu2, coin, earned; simpl; lra.
Qed.

(** Under the action false: C = 1, alpha = 1/2, r = (1, 0), and h = (1, -1). *)
Section Refutations.
  Let r := earned example (always false).
  Let mu := coin (2 * chance false).
  Let h := fun s => 2 * (r s - mu r).
  Let E := example_ergodic false 1 (Rle_refl 1).

  Lemma example_printed : printed_bias (chain example (always false)) mu r (fun s => - h s).
  Proof.
    intros s. apply (series_opp _ _ _ (sticky_bias (chance false) r s)). intros t.
    change (chain example (always false)) with (sticky (chance false)). unfold mu. lra.
  Qed.

  Theorem printed_series_fails : bias_formula_false.
  Proof.
    intros H. specialize (H _ _ _ _ _ _ _ _ E example_printed true). revert H.
    unfold h, mu, r, chain, earned; simpl; unfold sticky, coin; simpl. lra.
  Qed.

  Theorem bias_span_fails : B_4_false.
  Proof.
    assert (reward_span example <= 1).
    { apply sup_le; [eexists; now exists (true, true), (true, true)|].
      intros d ([[] []] & [[] []] & ->); simpl; lra. }
    assert (h true - h false = 2) by (unfold h, r, earned; simpl; lra).
    split; intros B.
    - specialize (B _ _ _ _ _ _ _ _ E example_printed).
      pose proof (@span_ge two (fun s => - h s) false true (two_observable _)). cbv beta in *. lra.
    - specialize (B _ _ _ _ _ _ _ h E (sticky_bias (chance false) r)).
      pose proof (@span_ge two h true false (two_observable _)). lra.
  Qed.
End Refutations.
