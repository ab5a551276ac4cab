(** Sums over the gap levels and over the active policies, for either algorithm. *)
From Coq Require Import Classical_Prop.
From PZRL Require Export model_free.Plays.

Lemma gap_levels_spec T d : (1 <= T)%nat -> 0 <= d ->
  exists x, 0 <= x /\ log2 (INR T) = x * (d + 2) /\ x <= INR (gap_levels T d) < x + 1.
Proof.
  intros HT Hd. unfold gap_levels. set (x := _ / _). exists x.
  assert (0 <= x).
  { destruct (logarithms T (/ 2) HT); [lra|]. pose proof ln_2_above.
    apply le_div; [lra|]. apply le_div; lra. }
  pose proof (ceil_spec x).
  rewrite (INR_IZR_INZ (Z.to_nat _)), Znat.Z2Nat.id by (apply le_IZR; lra).
  repeat split; try lra. unfold x. field. lra.
Qed.

Lemma gap_levels_is n T d :
  INR n + 1 / 1000 <= log2 (INR T) / (d + 2) + 1 <= INR n + 1 -> gap_levels T d = n.
Proof.
  unfold gap_levels. set (x := _ / (d + 2)). rewrite INR_IZR_INZ. intros near.
  pose proof (ceil_spec x).
  assert (ceil x < Z.of_nat n + 1 /\ Z.of_nat n < ceil x + 1)%Z
    by (split; apply lt_IZR; rewrite plus_IZR; lra). lia.
Qed.

Theorem geometric_levels : second_link.
Proof.
  intros I d Hd. unfold over_levels.
  induction I; cbn [sum]; [pose proof (exp2_pos (INR 0 * (d + 1))); lra|].
  enough (2 * exp2 (INR I * (d + 1)) <= exp2 (INR (S I) * (d + 1))) by lra.
  rewrite <- exp2_1, <- exp2_plus, S_INR. apply exp2_le. lra.
Qed.

Section LastLevel.
  Context (T : nat) (d : R) (HT : (1 <= T)%nat) (Hd : 0 <= d).
  Let I := gap_levels T d.

  Lemma last_level :
    2 * exp2 (INR I * (d + 1)) <= exp2 (d + 2) * Rpower (INR T) ((d + 1) / (d + 2)).
  Proof.
    destruct (gap_levels_spec T d HT Hd) as (x & _ & E & HI). fold I in HI.
    rewrite <- exp2_1 at 1. rewrite Rpower_exp2, <- !exp2_plus, E. apply exp2_le.
    replace (x * _ * _) with (x * (d + 1)) by (field; lra). nra.
  Qed.

  Lemma below_last_level j : INR T / (2 ^ I) ^ j <= Rpower (INR T) ((d + 2 - INR j) / (d + 2)).
  Proof.
    destruct (gap_levels_spec T d HT Hd) as (x & _ & E & HI). fold I in HI.
    rewrite <- pow_mult, <- exp2_INR, mult_INR. apply div_le; [apply exp2_pos|].
    rewrite <- (exp2_log2 (INR T)) at 1 by (apply INR_ge_1 in HT; lra).
    rewrite Rpower_exp2, <- exp2_plus, E. apply exp2_le.
    replace (x * _ * _) with (x * (d + 2 - INR j)) by (field; lra). pose proof (pos_INR j). nra.
  Qed.
End LastLevel.

Theorem rounded_levels : third_link.
Proof.
  intros T d w HT Hd Hw I. pose proof (last_level T d HT Hd) as last.
  pose proof (below_last_level T d HT Hd 1) as rest. fold I in last, rest.
  rewrite pow_1 in rest. replace (d + 2 - INR 1) with (d + 1) in rest by (simpl; lra). nra.
Qed.

Lemma scale_range i : 0 < / 2 ^ i <= 1.
Proof.
  pose proof (pow_R1_Rle 2 i ltac:(lra)). split; [apply Rinv_0_lt_compat; lra|].
  rewrite <- Rinv_1. apply Rinv_le_contravar; lra.
Qed.

Lemma scale_power i d : Rpower (/ 2 ^ i) (- d) = exp2 (INR i * d).
Proof. unfold exp2, Rpower. rewrite ln_Rinv, ln_pow; [f_equal; ring | | apply pow_lt]; lra. Qed.

Lemma zooming_constants {Phi c_z d c_z1 c_z2} :
  zooming Phi c_z d c_z1 c_z2 -> 0 <= d /\ 0 <= c_z1 /\ 0 <= c_z2.
Proof.
  intros [Hd Z]. destruct (Z 1) as [(a & _ & A) (b & _ & B)]; [lra|].
  assert (0 < Rpower 1 (- d)) by apply exp_pos.
  pose proof (pos_INR (length a)). pose proof (pos_INR (length b)). nra.
Qed.

Lemma sum_over_one {T} (l : list T) x a :
  ForallOrdPairs (fun y z => y <> z) l -> In x l ->
  sum_over l (fun y => indicator (x = y) * a y) = a x.
Proof.
  intros distinct member. rewrite (sum_over_ext _ _ (fun y => a x * indicator (x = y)))
    by (intros; cases; subst; lra).
  rewrite sum_over_scale. enough (sum_over l (fun y => indicator (x = y)) = 1) by nra.
  induction distinct as [|y l new]; [destruct member|]. simpl. rewrite Forall_forall in new.
  unfold indicator at 1. destruct decide as [-> | other].
  - rewrite sum_over_none; [lra | auto].
  - rewrite IHdistinct; [lra|]. destruct member; [congruence | auto].
Qed.

(** Sums over time are sums over the active policies, for either algorithm. *)
Section Accounts.
  Context {Phi : policy_class} {every_step : bool} {T : nat} {ball : nat -> Phi -> R}.
  Context {index : nat -> Phi -> extended} {played : nat -> Phi} {active : nat -> list Phi}.
  Context (alg : algorithm_1 rho every_step T ball index played active).
  Context (metric : is_metric (@rho Phi)) (radii : forall t phi, (t < T)%nat -> 0 <= ball t phi).
  Notation N := (plays played T).
  Notation ever_active := (before active T).

  Lemma by_policy (P : nat -> Prop) (a : Phi -> R) :
    sum T (fun t => indicator (P t) * a (played t)) =
    sum_over ever_active (fun phi => INR (count T (fun t => P t /\ played t = phi)) * a phi).
  Proof.
    erewrite sum_over_ext by (intros; rewrite count_sum, Rmult_comm, <- sum_scale; reflexivity).
    rewrite sum_over_sum. apply sum_ext. intros t Ht.
    rewrite <- (sum_over_one ever_active (played t) (fun phi => indicator (P t) * a phi)).
    - apply sum_over_ext. intros. cases; tauto || lra.
    - generalize (activated_outside alg T (le_n _)). apply pairs_weaken.
      intros psi phi (u & Hu & E) ->.
      rewrite (metric_self _ metric) in E. specialize (radii u phi Hu). lra.
    - apply (played_stays_active alg). lia.
  Qed.

  Lemma by_plays (a : Phi -> R) :
    sum T (fun t => a (played t)) = sum_over ever_active (fun phi => INR (N phi) * a phi).
  Proof.
    etransitivity; [|etransitivity; [apply (by_policy (fun _ => True) a)|]].
    - apply sum_ext. intros. cases; tauto || lra.
    - apply sum_over_ext. intros. do 2 f_equal. apply count_ext. tauto.
  Qed.

  Lemma all_plays : sum_over ever_active (fun phi => INR (N phi)) = INR T.
  Proof.
    rewrite <- (Rmult_1_r (INR T)), <- sum_const, (by_plays (fun _ => 1)).
    apply sum_over_ext. intros; lra.
  Qed.

  Lemma episodes_by_policy :
    INR (all_episodes played T) <= INR (1 + Nat.log2_up T) * INR (length ever_active).
  Proof.
    unfold all_episodes. rewrite Rmult_comm, <- sum_over_const, count_sum.
    rewrite (sum_ext _ _ (fun t => indicator (starts played t) * 1)) by (intros; lra).
    rewrite (by_policy _ (fun _ => 1)). apply sum_over_le. intros phi _.
    rewrite Rmult_1_r. apply le_INR, episodes_at_most, alg.
  Qed.
End Accounts.

Section ByLevel.
  Context {Phi : policy_class} {L c_z d c_z1 c_z2 : R} (class : lipschitz Phi L).
  Context (Z : zooming Phi c_z d c_z1 c_z2) {members : list Phi}.
  Hypothesis far_apart : forall g, separated rho (g / c_z) (fun phi => g <= gap phi) members.

  (** A cost of at most w 2^(i x) for each active policy of level i, summed over the levels. *)
  Lemma by_level (cost : Phi -> R) w x I : 0 <= w ->
    (forall i phi, / 2 ^ i < gap phi -> cost phi <= w * exp2 (INR i * x)) ->
    sum_over members (fun phi => indicator (/ 2 ^ I < gap phi) * cost phi)
    <= c_z1 * w * over_levels I (d + x).
  Proof.
    intros Hw cheap. unfold over_levels. induction I; cbn [sum].
    - rewrite (sum_over_ext _ _ (fun _ => 0)), sum_over_const; [lra|].
      intros phi _. pose proof (gap_range class phi). cases; simpl in *; lra.
    - pose proof (scale_range (S I)) as range. set (g := / 2 ^ S I) in *.
      assert (half : / 2 ^ I = 2 * g) by (unfold g; simpl; field; apply pow_nonzero; lra).
      set (b := w * exp2 (INR (S I) * x)).
      assert (0 <= b) by (apply Rmult_le_pos; [|left; apply exp2_pos]; auto).
      assert (few : sum_over members (fun phi => indicator (g < gap phi <= 2 * g))
        <= c_z1 * exp2 (INR (S I) * d)).
      { rewrite <- scale_power. eapply pigeonhole; [|apply Z, range].
        generalize (far_apart g). apply pairs_weaken. intros x1 x2 E ? ?.
        apply E; lra. }
      eapply Rle_trans; [apply (sum_over_le _ _ (fun phi =>
        indicator (/ 2 ^ I < gap phi) * cost phi + b * indicator (g < gap phi <= 2 * g)))|].
      + intros phi _. specialize (cheap (S I) phi). fold g b in cheap. rewrite half. cases; lra.
      + rewrite sum_over_add, sum_over_scale, (Rmult_plus_distr_l (INR (S I))), exp2_plus.
        apply (Rmult_le_compat_l b) in few; auto. unfold b in few at 2. lra.
  Qed.
End ByLevel.
