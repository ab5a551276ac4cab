(** Each corollary bounds the covers, and then applies Theorem 4.2 or 4.5. *)
From PZRL Require Import model_free.Regret model_free.EndToEnd mb_regret.Radii mb_regret.Main.
From PZRL Require Export corollaries.Covering.

Lemma rate_from_covers {X Policy} k (P : problem X Policy _ _) distance d c_z1 c_z2 :
  valid k -> metric_of_theorem_4_1 P distance (L_gain k) ->
  zooming (class_of k P distance) (c_z k) d c_z1 c_z2 -> mf_has_rate k P distance d c_z1 c_z2.
Proof.
  intros V metric Z a every_step follows.
  edestruct (proj1 regret_rate); eauto using regret_weaken.
Qed.

Lemma c_z_positive k : valid k -> 0 < c_z k.
Proof. intros []. unfold c_z. lra. Qed.

Theorem bi_lipschitz_regret : corollary_4_9.
Proof.
  intros X Policy k P distance L_2 V metric positive apart c. apply rate_from_covers; auto.
  pose proof (c_z_positive k V). split; [lra|]. intros gamma range.
  rewrite Ropp_0, Rpower_O, Rmult_1_r by lra. set (Phi := class_of k P distance).
  assert (slabs : forall low,
    covering_at_most (@rho Phi) (gamma / c_z k) (fun phi => low <= gap phi <= low + gamma) c).
  { intros low. assert (scale : 0 < L_2 * (gamma / c_z k))
      by (apply Rmult_lt_0_compat; [|apply Rdiv_lt_0_compat]; lra).
    apply (cover_weaken _ _ _ _ _ _ _ _ (cover_by_slabs (@gap Phi) low gamma _ scale ltac:(lra)));
      auto.
    - intros phi psi near%abs_le. apply (Rmult_le_reg_l L_2); auto.
      eapply Rle_trans; [apply apart | apply abs_le]. unfold gap in near.
      cbn [gain Phi class_of] in near.
      lra.
    - right. unfold c. field. lra. }
  split; [apply (cover_weaken _ _ _ _ _ _ _ _ (slabs gamma)) |
    apply (cover_weaken _ _ _ _ _ _ _ _ (slabs 0))];
    auto; try lra; intros phi;
      pose proof (@gap_range Phi _ (class_is_lipschitz _ _ _ _ _ _ metric) phi); lra.
Qed.

Theorem doubling_regret : corollary_G5.
Proof.
  intros X Policy k P distance Lambda N j V metric sign doubling large sublevels.
  apply rate_from_covers; auto. pose proof (c_z_positive k V). split; [lra|]. intros gamma range.
  rewrite Ropp_0, Rpower_O, !Rmult_1_r by lra.
  assert (gamma * side j <= gamma / c_z k).
  { apply le_div; auto. pose proof (side_range j). pose proof (side_inverse j).
    assert (side j * c_z k <= 1) by nra. nra. }
  pose proof (fun g i pos => cover_halved _ _ g _ _ i sign doubling pos (sublevels g pos))
    as halved.
  split.
  - apply (cover_weaken _ _ _ _ _ _ _ _ (halved (2 * gamma) (S j) ltac:(lra))); [| tauto | lra].
    rewrite side_S. cbn. intros. lra.
  - apply (cover_weaken _ _ _ _ _ _ _ _ (halved gamma j ltac:(lra))); [| tauto | lra].
    cbn. intros. lra.
Qed.

Lemma parameters_bound_covers : parameters_bound_dimension.
Proof.
  intros Phi c_z d_W B L_W positive smooth c.
  split; [apply pos_INR|]. intros gamma range.
  pose proof (cover_of_parameters _ _ _ _ (gamma / c_z) smooth
    ltac:(apply Rdiv_lt_0_compat; lra)) as cover.
  assert (parameter_cover d_W B L_W (gamma / c_z) <= c * Rpower gamma (- INR d_W)).
  { destruct smooth as (? & ? & _). pose proof (sqrt_pos (INR d_W + 1)). unfold c, parameter_cover.
    rewrite Rpower_Ropp, Rpower_pow, <- pow_inv, <- Rpow_mult_distr by lra.
    set (x := 2 * B * L_W * _).
    assert (0 <= x) by (repeat apply Rmult_le_pos; lra). apply pow_incr.
    replace (x / (gamma / c_z)) with (x * c_z * / gamma) by (field; lra).
    replace (x / (1 / c_z)) with (x * c_z) by (field; lra).
    assert (1 <= / gamma) by (rewrite <- Rinv_1; apply Rinv_le_contravar; lra).
    assert (0 <= x * c_z) by nra. nra. }
  split; apply (cover_weaken _ _ _ _ _ _ _ _ cover); easy.
Qed.

Theorem parameterized_regret : corollary_4_8.
Proof.
  split; [|split; [|exact parameters_bound_covers]].
  - intros X Policy k P distance d_W B L_W V metric smooth.
    apply rate_from_covers, parameters_bound_covers; auto using c_z_positive.
  - intros X Policy k Q P distance slope d_W B L_W a every_step assume metric smooth c has_rate.
    assert (setting : setting_4_5 k Q P distance slope (INR d_W) c c).
    { split; [|split]; auto. apply parameters_bound_covers; auto. destruct (some_state X) as [s].
      pose proof (@shared_signs _ _ _ _ _ _ (choice a (fun _ => s)) assume). unfold c_z_b. lra. }
    split; intros.
    + edestruct corrected_mb_regret; [eauto.. | eapply regret_weaken; eassumption].
    + unfold has_rate. rewrite <- (Rplus_0_r (d_eff_b _ _)).
      edestruct sharper_regret; [eauto | | eauto | eapply regret_weaken; eassumption].
      apply cover_of_parameters; auto. apply exp_pos.
Qed.
