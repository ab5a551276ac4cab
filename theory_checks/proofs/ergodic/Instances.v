(** Each theorem of this folder, applied to an MDP on two states. *)
From PZRL Require Export ergodic.TwoStates base.Covered.

(** The state true earns 1 and false earns 0. The two constant policies have the gains 1/2, 3/4. *)
Definition nudge : mdp two bool.
Proof.
  refine {| transition := transition example; reward := fun (s : two) _ => if s then 1 else 0 |}.
  - apply transition_law.
  - intros [] _; lra.
Defined.

Definition P_of (a : bool) : two -> functional two := chain nudge (always a).
Definition r_of (a : bool) : two -> R := earned nudge (always a).
Definition mu_of (a : bool) : functional two := coin (2 * chance a).

Lemma nudge_ergodic (a : bool) C : (if a then 3/2 else 1) <= C ->
  ergodic_policy nudge (always a) (mu_of a) C (1/2).
Proof. intros H. split; [laws | apply (example_ergodic a C H)]. Qed.

Lemma both_ergodic a : ergodic_policy nudge (always a) (mu_of a) 2 (1/2).
Proof. apply nudge_ergodic. destruct a; lra. Qed.

Lemma mu_law a : is_law (mu_of a).
Proof. apply (both_ergodic a). Qed.

Lemma nudge_reward : lipschitz_reward nudge differ 0.
Proof. split; [lra|]. intros s a b. apply abs_le. simpl. lra. Qed.

Lemma nudge_span : reward_span nudge <= 1.
Proof.
  apply sup_le; [eexists; now exists (true, true), (true, true)|].
  intros d ([[] ?] & [[] ?] & ->); simpl; lra.
Qed.

Lemma two_steps_mix : m_star 2 (1/2) = 2%nat.
Proof.
  pose proof (ceil_log_spec 2 (1/2) 0 ltac:(lra) ltac:(lra)) as [none _].
  assert (ceil_log 2 (1/2) <= 1)%nat by (apply ceil_log_spec; lra).
  assert (~ ceil_log 2 (1/2) <= 0)%nat by (intros Z; apply none in Z; lra).
  unfold m_star. lia.
Qed.

Lemma one_apart s : apart differ (always false) (always true) s <= 1.
Proof. apply Rle_refl. Qed.

Theorem gains_are_close : exists J1 J2,
  (forall s, has_gain (P_of false) (r_of false) s J1) /\
  (forall s, has_gain (P_of true) (r_of true) s J2) /\ Rabs (J1 - J2) <= 1/2.
Proof.
  replace (1/2) with (L_J 0 (1/4) 2 (1/2) * 1) by (unfold L_J; rewrite two_steps_mix; simpl; lra).
  exact (Lipschitz.gain_lipschitz _ _ nudge _ _ _ _ _ _ _ _ _ differ_metric nudge_reward
           example_transition (both_ergodic false) (both_ergodic true) 1 one_apart).
Qed.

(** With the uniform weights, and kappa = 3/2. *)
Theorem gains_are_close_in_the_mean : exists J1 J2,
  (forall s, has_gain (P_of false) (r_of false) s J1) /\
  (forall s, has_gain (P_of true) (r_of true) s J2) /\ Rabs (J1 - J2) <= 3/4.
Proof.
  destruct hypotheses_are_met as (_ & _ & _ & _ & _ & D1 & D2 & I & _).
  destruct (gain_lipschitz_weighted _ _ nudge _ _ _ _ _ _ _ _ _ differ_metric nudge_reward
              example_transition (both_ergodic false) (both_ergodic true) _ (3/2) (mu_law false)
              ltac:(lra) D1 D2 (I _ _)) as (J1 & J2 & G1 & G2 & close).
  exists J1, J2. do 2 (split; [assumption|]).
  assert (integral (mu_of false) (apart differ (always false) (always true)) <= 1).
  { apply integral_le. intros b. apply capped_le; [apply mu_law | apply I | apply one_apart]. }
  unfold L_J_weighted, L_J in close. rewrite two_steps_mix in close. simpl INR in close. lra.
Qed.

Theorem stationary_laws_are_close : tv (mu_of false) (mu_of true) <= 1.
Proof.
  destruct (sensitivity _ _ nudge _ _ _ _ _ _ _ _ differ_metric example_transition
              (both_ergodic false) (both_ergodic true)) as [mean largest].
  destruct (largest 1) as [I below]; [intros b; laws | apply one_apart|].
  specialize (mean I). rewrite two_steps_mix in *. simpl INR in *. lra.
Qed.

Theorem four_policies_form_a_metric_space :
  is_metric (fun phi psi : two -> bool => integral (coin (1/2)) (apart differ phi psi)).
Proof.
  apply (weighted_distance_is_metric two _ differ _ _ (fun phi => phi) differ_metric);
    intros; [apply coin_law | apply coin_integrable]; lra.
Qed.

Theorem mean_rewards_are_close : Rabs (mu_of false (r_of true) - mu_of true (r_of true)) <= 1/4.
Proof.
  pose proof (integral_difference _ _ _ _ (mu_law false) (mu_law true) (two_observable (r_of true))).
  assert (tv (mu_of false) (mu_of true) <= 1/2) by (apply coin_tv; simpl; lra).
  assert (span (r_of true) <= 1) by (apply span_le; intros [] []; unfold r_of, earned; simpl; lra).
  pose proof (span_nonneg _ (two_observable (r_of true))). nra.
Qed.

Theorem two_step_kernels_are_close s : tv (steps (P_of false) 2 s) (steps (P_of true) 2 s) <= 1/2.
Proof.
  replace (1/2) with (INR 2 * (1/4)) by (simpl; lra).
  apply kernel_difference; [apply (both_ergodic false) | apply (both_ergodic true)|].
  intros []; apply coin_tv; simpl; lra.
Qed.

Theorem the_gain_is_three_quarters s : has_gain (P_of true) (r_of true) s (3/4).
Proof.
  replace (3/4) with (mu_of true (r_of true)) by (unfold mu_of, coin, r_of, earned; simpl; lra).
  apply (stationary_law_holds _ _ _ _ _ (proj2 (both_ergodic true))). laws.
Qed.

Theorem two_steps_contract : tv (steps (P_of true) 2 true) (steps (P_of true) 2 false) <= 1.
Proof.
  pose proof (contraction _ _ _ _ _ (proj2 (both_ergodic true)) 2%nat true false) as H.
  rewrite two_steps_mix in H. specialize (H (le_n _)). unfold P_of. lra.
Qed.

Theorem one_contracting_step_suffices : exists mu, ergodic (P_of true) mu 4 (1/2).
Proof.
  destruct (contraction_gives_ergodicity two (P_of true) 1%nat (1/2)) as (mu & E & _);
    [apply (both_ergodic true) | lia | lra | |].
  - intros s s'. change (tv (sticky (3/8) s) (sticky (3/8) s') <= 2 * (1/2)).
    destruct s, s'; apply coin_tv; lra.
  - exists mu. simpl INR in E. rewrite Rinv_1, Rpower_1 in E by lra.
    now replace 4 with (2 / (1/2)) by lra.
Qed.

Theorem two_copies_meet : exists total,
  series (fun i => tv (after (P_of true) i (mu_of false)) (after (P_of true) i (mu_of true))) total /\
  total <= 2.
Proof.
  destruct (summed_distances _ _ _ _ _ _ _ (proj2 (both_ergodic true)) (mu_law false) (mu_law true))
    as (total & S & small).
  exists total. split; [exact S|]. rewrite two_steps_mix in small. simpl INR in small.
  assert (tv (mu_of false) (mu_of true) <= 1/2) by (apply coin_tv; simpl; lra). lra.
Qed.

Theorem the_bias_is_plus_or_minus_one : exists h,
  bias (P_of false) (mu_of false) (r_of false) h /\ h true = 1 /\ h false = -1.
Proof.
  destruct (series_solves_poisson _ _ _ _ _ _ _ (both_ergodic false)) as (h & B & _ & Q & mean & _).
  exists h. split; [exact B|]. generalize (Q true) (Q false) mean.
  unfold mu_of, chain, earned. simpl. unfold sticky, coin. lra.
Qed.

(** So the corrected bound is attained. *)
Theorem its_span_is_at_most_two h : bias (P_of false) (mu_of false) (r_of false) h -> span h <= 2.
Proof.
  intros B. pose proof nudge_span.
  pose proof (proj2 bias_span_corrected _ _ _ _ _ _ _ h (nudge_ergodic false 1 (Rle_refl 1)) B). lra.
Qed.

Theorem evaluation_stays_flat i : span (evaluation (P_of true) (r_of true) i) <= 9.
Proof.
  pose proof (evaluation_span _ _ _ _ _ _ _ i (both_ergodic true)) as H. pose proof nudge_span.
  rewrite two_steps_mix in H. simpl INR in H. unfold P_of, r_of. lra.
Qed.

Theorem total_variation_is_the_L1_distance :
  let states := true :: false :: nil in
  @tv two (weighted states (fun _ => 1/2)) (weighted states (fun s => if s then 3/4 else 1/4)) = 1/2.
Proof.
  intros states.
  assert (fair : distribution states (fun _ => 1/2)) by (split; intros; simpl; lra).
  destruct (finite_mdps bool unit (inhabits true) states (fun _ _ _ => 1/2) (fun _ _ => 0))
    as (_ & _ & _ & _ & L1); try (intros; auto; lra).
  - repeat constructor; simpl; intuition discriminate.
  - intros []; simpl; auto.
  - unfold two. rewrite L1; [|auto | split; [intros [] | simpl]; lra].
    simpl. unfold Rabs. repeat destruct Rcase_abs; lra.
Qed.
