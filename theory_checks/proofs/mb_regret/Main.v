(** The three events, joined: the regret of both agents, and Theorem 4.5. *)
From Coq Require Import Classical_Prop.
From PZRL Require Import model_free.Regret model_free.EndToEnd.
From PZRL Require Import mb_regret.Visits mb_regret.ModelEvent mb_regret.Radii mb_regret.Sums.
From PZRL Require Export mb_regret.OnEvents.

Lemma cover_of_a_part {T} (rho : T -> T -> R) eps (U : T -> Prop) b :
  covering_at_most rho eps everything b -> covering_at_most rho eps U b.
Proof. intros (sets & [? all] & ?). exists sets. repeat split; auto. intros. now apply all. Qed.

Lemma cover_size_sign {T} (rho : T -> T -> R) eps U b : covering_at_most rho eps U b -> 0 <= b.
Proof. intros (sets & _ & ?). pose proof (pos_INR (length sets)). lra. Qed.

(** Each term of the bound is at most a constant times the logarithm L times the power y. *)
Lemma terms_below_rate c B u v z M L x y noise :
  0 <= c -> 0 <= B -> 0 <= u -> 0 <= v -> 0 <= z -> 0 <= M -> 1 <= L -> 1 <= x <= y ->
  noise <= L * x ->
  (u * (2 * c * L) + 1) * x + v * (2 * c * L) + B * (noise + (1 + 3 * L * (M + (z + 1) * x)) / 2)
  <= (2 * c * (u + v) + 1 + B * (3 + 2 * (M + z + 1))) * L * y.
Proof.
  intros Hc HB Hu Hv Hz HM HL Hx small.
  assert (L <= L * x <= L * y /\ x <= L * x) as [[? ?] ?] by (clear - HL Hx; nra).
  assert (each : forall a b, 0 <= a -> 0 <= b <= L * y -> 0 <= a * b <= a * (L * y))
    by (clear; intros; nra).
  assert (E : noise + (1 + 3 * L * (M + (z + 1) * x)) / 2 <= (3 + 2 * (M + z + 1)) * (L * y))
    by (generalize (each M L HM) (each z (L * x) Hz); lra).
  apply (Rmult_le_compat_l B) in E; auto.
  generalize (each _ (L * x) (Rmult_le_pos _ _ Hc Hu)) (each _ L (Rmult_le_pos _ _ Hc Hv)). lra.
Qed.

Section AnyAgent.
  Context {X : space} {Policy : Type} {k : mb_inputs} {Q : cube X (d_S k)}.
  Context {P : problem X Policy (C_mix k) (alpha_mix k)} {distance : Policy -> Policy -> R}.
  Context {slope : Policy -> R} {d_z c_z1 c_z2 : R}.
  Context (setting : setting_4_5 k Q P distance slope d_z c_z1 c_z2).
  Context (a : agent X Policy) (rho_0 M_0 : R).
  Notation Phi := (class_of k P distance).
  Notation T := (horizon k).
  Notation L := (ln (INR T / delta k)).
  Let assume := proj1 setting.
  Let V := mb_valid _ _ _ _ assume.
  Let class := class_is_lipschitz _ _ _ _ _ _ (proj1 (proj2 setting)).
  Let Z := proj2 (proj2 setting).

  Lemma regret_if_well_behaved every_step : adapted (choice a) ->
    covering_at_most distance rho_0 (fun phi => rho_0 < @gap Phi phi / c_z_b k) M_0 ->
    (forall w, exists ball index,
      algorithm_1 distance every_step T ball index (choice a w) (active_set a w) /\
      (kernels_held k Q P slope w (choice a w) -> visits_even k Q P w (choice a w) ->
       @well_behaved Phi k (choice a w) ball rho_0)) ->
    regret_at_most k P distance a (mb_regret_bound k d_z c_z1 c_z2 rho_0 M_0).
  Proof.
    intros past cover runs s_0. pose proof (mb_delta _ V).
    pose proof (next_state_law P (choice a)) as law.
    assert (in_episodes : plays_in_episodes (choice a) T).
    { split; auto. intros w. destruct (runs w) as (? & ? & alg & _). apply alg. }
    eapply (chance_union _ law); [eapply (chance_union _ law) | | |].
    - apply (kernels_are_held X Policy k Q P slope); auto; apply assume.
    - apply (visits_are_even X Policy k Q P); auto.
    - intros w E. exact E.
    - apply Rle_refl.
    - apply (fluctuation_tail P _ _ 1 in_episodes (unit_span _) (fun _ _ => True))
        with (delta := delta k / 3); [easy | easy | now apply horizon_positive | lra].
    - intros w large. apply NNPP.
      intros [[held%NNPP even%NNPP]%not_or_and calm%Rnot_gt_le]%not_or_and.
      destruct (runs w) as (ball & index & alg & W). specialize (W held even).
      pose proof (@mb_term_a Phi k _ _ _ _ _ _ _ _ _ _ V class alg W Z cover).
      pose proof (@mb_few_episodes Phi k _ _ _ _ _ _ _ _ _ _ V class alg W Z cover).
      pose proof (@mixing_positive _ _ _ P (choice a w O)). rewrite unit_mixing in calm.
      replace (1 / (delta k / 3)) with (3 / delta k) in calm by (field; lra).
      rewrite regret_decomposition in large. unfold mb_regret_bound in large.
      cbn [played run_of policy class_of] in *. nra.
    - lra.
  Qed.

  Lemma mb_bound_below_rate d_eff : 0 < rho_0 -> 0 <= M_0 -> d_eff_b k d_z <= d_eff ->
    mb_regret_bound k d_z c_z1 c_z2 rho_0 M_0 <= mb_rate k d_z c_z1 c_z2 rho_0 M_0 d_eff.
  Proof.
    intros radius size larger. destruct (some_state X) as [s].
    pose (played := choice a (fun _ => s)).
    destruct (zooming_constants Z) as (? & ? & ?). pose proof (d_eff_large k d_z).
    pose proof (log_term_large k V). pose proof (INR_ge_1 _ (horizon_positive k V)) as HT.
    pose proof (mb_delta _ V). pose proof (le_INR _ _ (mb_horizon _ V)) as twelve. simpl in twelve.
    set (power := Rpower (INR T) (1 - 1 / d_eff_b k d_z)).
    assert (root : 1 <= sqrt (INR T) <= power).
    { split; [rewrite <- sqrt_1; now apply sqrt_le_1_alt|]. rewrite <- Rpower_sqrt by lra.
      apply Rle_Rpower; auto. enough (1 / d_eff_b k d_z <= / 2) by lra. apply div_le; lra. }
    assert (noise : sqrt (INR T / 2 * ln (3 / delta k)) <= L * power).
    { assert (ln (3 / delta k) <= L).
      { pose proof (Rinv_0_lt_compat (delta k)). apply ln_mono; nra. }
      apply Rle_trans with (L * sqrt (INR T)); [|nra].
      rewrite <- (sqrt_square (L * sqrt (INR T))) by nra. apply sqrt_le_1_alt.
      replace (L * _ * _) with (L * L * (sqrt (INR T) * sqrt (INR T))) by ring.
      rewrite sqrt_sqrt by lra. assert (L <= L * L) by nra. nra. }
    assert (weaker : power <= Rpower (INR T) (1 - 1 / d_eff)).
    { apply Rle_Rpower; auto. pose proof (Rinv_le_contravar (d_eff_b k d_z) d_eff). lra. }
    pose proof (@mixing_positive _ _ _ P (played O)). pose proof (exp2_pos (d_eff_b k d_z)).
    pose proof (@c_plays_large _ _ _ _ _ _ played assume). pose proof (mb_c_d _ V).
    pose proof (@shared_signs _ _ _ _ _ _ played assume).
    apply terms_below_rate; fold power; try lra.
    - repeat apply Rmult_le_pos; try apply pow_le; unfold c_z_b; lra.
    - apply le_div; [apply pow_lt|]; lra.
    - apply Rmult_le_pos; lra.
  Qed.
End AnyAgent.

Theorem corrected_mb_regret : regret_of_corrected_mb.
Proof.
  intros X Policy k Q P distance slope d_z c_z1 c_z2 a every_step setting fine [past runs].
  pose proof setting as (assume & class%class_is_lipschitz & _).
  split; [|apply (mb_bound_below_rate setting a); lra].
  apply (regret_if_well_behaved setting a _ _ every_step); auto.
  - exists nil. repeat split; [constructor | | simpl; lra]. intros phi poor. exfalso.
    pose proof (gap_range class phi). pose proof (@shared_signs _ _ _ _ _ _ (fun _ => phi) assume).
    revert poor. apply Rle_not_lt, div_le; unfold c_z_b; lra.
  - intros w. destruct (runs w) as (ball & run & rule). pose proof run as (? & alg & _).
    exists ball. eexists. split; [exact alg|]. intros held even.
    exact (corrected_behaves assume class held even ball run fine rule).
Qed.

Lemma exact_mb_regret extra : 0 <= extra -> regret_of_exact_mb extra.
Proof.
  intros sign X Policy k Q P distance slope d_z c_z1 c_z2 M_0 a every_step setting cover
    [past runs].
  pose proof setting as (assume & class%class_is_lipschitz & _). split.
  - apply (regret_if_well_behaved setting a _ _ every_step); auto using cover_of_a_part.
    intros w. destruct (runs w) as (? & alg & _). do 2 eexists. split; [exact alg|].
    intros held even. exact (exact_behaves assume class held even (runs w)).
  - apply (mb_bound_below_rate setting a);
      [apply exp_pos | now apply cover_size_sign in cover | lra].
Qed.

Theorem sharper_regret : sharper_theorem_4_5.
Proof. apply exact_mb_regret. lra. Qed.

Theorem mb_regret_rate : theorem_4_5.
Proof. apply exact_mb_regret. lra. Qed.

(** * Appendices F and G *)

Theorem chosen_while_large : lemma_F1_choice.
Proof.
  intros X Policy k Q P distance slope w played active t
    [assume class%class_is_lipschitz [? run] held even].
  exact (exact_choice assume class held t run).
Qed.

Theorem activated_apart : lemma_F1_apart.
Proof.
  intros X Policy k Q P distance slope w played active
    [assume class%class_is_lipschitz [? run] held even]. pose proof run as (? & alg & _).
  exact (beyond_the_floor class alg (exact_behaves assume class held even run)).
Qed.

Theorem mb_plays_bounded : plays_bound_b.
Proof.
  intros X Policy k Q P distance slope w played active phi
    [assume class%class_is_lipschitz [? run] held even]. pose proof run as (? & alg & _).
  rewrite Rmult_assoc. exact (plays_capped _ _ _ _ class (persists _ _ _ _ _ _ _ alg)
    (exact_behaves assume class held even run) phi).
Qed.

Theorem mb_sums_bounded : sums_bound_b.
Proof.
  intros X Policy k Q P distance slope w played active d_z c_z1 c_z2 M_0
    [assume class%class_is_lipschitz [? run] held even] Z cover. pose proof run as (? & alg & _).
  pose proof (exact_behaves assume class held even run) as W.
  pose proof (mb_valid _ _ _ _ assume) as V.
  exact (conj (mb_term_a V class alg W Z (cover_of_a_part _ _ _ _ cover))
              (mb_few_episodes V class alg W Z (cover_of_a_part _ _ _ _ cover))).
Qed.
