(** The explicit bound is one logarithm times T^(1 - 1 / (d + 2)). *)
From PZRL Require Import model_free.Agents model_free.Levels.

Section Rate.
  Context {k : inputs} (V : valid k) (d c_z1 c_z2 : R) (Hd : 0 <= d) (H1 : 0 <= c_z1)
    (H2 : 0 <= c_z2).
  Notation T := (horizon k).
  Let HT := valid_horizon _ V.
  Let I := gap_levels T d.
  Let power := Rpower (INR T) ((d + 1) / (d + 2)).

  Lemma below_power x : x * (d + 2) <= d + 1 -> Rpower (INR T) x <= power.
  Proof. intros. apply Rle_Rpower; [apply INR_ge_1, HT | apply le_div; lra]. Qed.

  Lemma power_ge_1 : 1 <= power.
  Proof. rewrite <- (Rpower_O (INR T)) by apply lt_0_INR, HT. apply below_power. lra. Qed.

  Lemma levels_rate : over_levels I (d + 1) <= exp2 (d + 2) * power.
  Proof. eapply Rle_trans; [apply geometric_levels | apply last_level]; auto. Qed.

  Lemma suboptimality_rate :
    suboptimality_bound k d c_z1 <= (exp2 (d + 2) * (c_z1 * exp2 (c_k k)) + 1) * power.
  Proof.
    assert (0 <= c_z1 * exp2 (c_k k)) by (pose proof (exp2_pos (c_k k)); nra).
    eapply Rle_trans; [|apply rounded_levels; auto]. unfold suboptimality_bound.
    pose proof (geometric_levels (gap_levels T d) d Hd). nra.
  Qed.

  Lemma doublings_rate : INR (1 + Nat.log2_up T) <= 2 * confidence k.
  Proof.
    pose proof (confidence_large V). pose proof ln_2_above. rewrite plus_INR.
    destruct (Nat.log2_up T) as [|j] eqn:E; [simpl; lra|].
    assert (less : (2 ^ j < T)%nat) by (apply Nat.log2_up_lt_pow2; lia).
    apply lt_INR in less. rewrite pow_INR in less. change (INR 2) with 2 in less.
    apply ln_increasing in less; [|apply pow_lt; lra]. rewrite ln_pow in less by lra.
    rewrite (S_INR j). pose proof (pos_INR j). simpl (INR 1). nra.
  Qed.

  Lemma episode_rate :
    episode_bound k d c_z1 c_z2 <= 2 * confidence k * ((exp2 (d + 2) * (c_z1 + c_z2) + 1) * power).
  Proof.
    unfold episode_bound. fold I. pose proof (exp2_c_k_large V). pose proof power_ge_1.
    assert (0 <= over_levels I d <= exp2 (d + 2) * power).
    { split; [apply sum_nonneg; left; apply exp2_pos|]. eapply Rle_trans; [|apply levels_rate].
      apply sum_le. intros i _. apply exp2_le. pose proof (pos_INR (S i)). lra. }
    assert (0 < exp2 (INR I * d) <= exp2 (d + 2) * power).
    { pose proof (last_level T d HT Hd) as E. fold I power in E. pose proof (pos_INR I).
      pose proof (exp2_pos (INR I * d)). pose proof (exp2_le (INR I * d) (INR I * (d + 1))). lra. }
    assert (0 <= Rpower (INR T) (d / (d + 2)) / exp2 (c_k k) <= power).
    { split; [apply le_div; [lra | rewrite Rmult_0_l; left; apply exp_pos]|]. apply div_le; [lra|].
      eapply Rle_trans; [apply below_power | nra]. replace (_ * _) with d by (field; lra). lra. }
    apply Rmult_le_compat; [apply pos_INR | nra | apply doublings_rate | nra].
  Qed.

  Lemma noise_rate : sqrt (INR T / 2 * ln (2 / delta k)) <= confidence k * power.
  Proof.
    pose proof (confidence_large V). pose proof ln_2_above. pose proof power_ge_1.
    pose proof (INR_ge_1 _ HT). pose proof (valid_delta _ V). pose proof (confidence_ge_2 V).
    rewrite <- (sqrt_square (confidence k * power)) by nra. apply sqrt_le_1_alt.
    assert (root : sqrt (INR T) <= power)
      by (rewrite <- Rpower_sqrt by lra; apply below_power; lra).
    assert (INR T <= power * power) by (generalize (sqrt_pos (INR T)) (sqrt_sqrt (INR T)); nra).
    replace (confidence k * power * _) with (power * power * (confidence k * confidence k)) by ring.
    rewrite ln_quotient by lra. apply Rmult_le_compat; nra.
  Qed.

  Theorem bound_below_rate : regret_bound k d c_z1 c_z2 <= rate k d c_z1 c_z2.
  Proof.
    unfold regret_bound, rate. replace (1 - 1 / (d + 2)) with ((d + 1) / (d + 2)) by (field; lra).
    fold power. pose proof suboptimality_rate as A. rewrite (exp2_c_k V) in A.
    assert (1 <= power <= confidence k * power) by (generalize power_ge_1 (confidence_ge_2 V); nra).
    eapply Rle_trans; [apply Rplus_le_compat_l, (Rmult_le_compat_l _ _
      ((exp2 (d + 2) * (c_z1 + c_z2) + 3) * (confidence k * power))) | lra].
    - pose proof (mixing_ge_1 V). lra.
    - generalize episode_rate noise_rate. lra.
  Qed.
End Rate.
