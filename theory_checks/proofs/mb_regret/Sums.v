(** From the floor and the cap to term (a) of the regret, and to the number of episodes. *)
From PZRL Require Export mb_regret.Floors.

Definition those {T} (P : T -> Prop) : list T -> list T :=
  filter (fun x => if decide (P x) then true else false).

Lemma sum_over_those {T} (P : T -> Prop) l a :
  sum_over (those P l) a = sum_over l (fun x => indicator (P x) * a x).
Proof. unfold those. induction l; simpl; auto. cases; simpl; lra. Qed.

Lemma pairs_of_those {T} (P : T -> Prop) (E : T -> T -> Prop) l :
  ForallOrdPairs (fun x y => P y -> E x y) l -> ForallOrdPairs E (those P l).
Proof.
  induction 1 as [|x l all]; simpl; [constructor|]. destruct decide; auto. constructor; auto.
  rewrite Forall_forall in *. intros y [? ?]%filter_In. destruct decide; [auto | discriminate].
Qed.

Section Power.
  Context (k : mb_inputs) (V : valid_mb k) (d_z : R) (Hd : 0 <= d_z).
  Notation T := (horizon k).
  Notation e := (d_eff_b k d_z).
  Notation I := (gap_levels T (e - 2)).
  Notation power := (Rpower (INR T) (1 - 1 / e)).

  Lemma d_eff_large : d_z + 2 <= e.
  Proof.
    unfold d_eff_b. rewrite plus_INR. pose proof (pos_INR (2 * d_S k)). simpl (INR 2). lra.
  Qed.

  Lemma horizon_positive : (1 <= T)%nat.
  Proof. destruct V. lia. Qed.

  Lemma levels_below_power x : x <= e - 1 ->
    over_levels I x <= exp2 e * power /\ exp2 (INR I * x) <= exp2 e * power.
  Proof.
    intros less. pose proof d_eff_large. pose proof (geometric_levels I (e - 2) ltac:(lra)) as sums.
    pose proof (last_level T (e - 2) horizon_positive ltac:(lra)) as last. cbv zeta in last.
    replace (e - 2 + 2) with e in last by lra.
    replace ((e - 2 + 1) / e) with (1 - 1 / e) in last by (field; lra).
    assert (mono : forall i, exp2 (INR i * x) <= exp2 (INR i * (e - 2 + 1)))
      by (intros; apply exp2_le, Rmult_le_compat_l; [apply pos_INR | lra]).
    assert (over_levels I x <= over_levels I (e - 2 + 1)) by (apply sum_le; auto).
    generalize (mono I) (exp2_pos (INR I * x)). lra.
  Qed.

  Lemma rest_below_power : / 2 ^ I * INR T <= power.
  Proof.
    pose proof d_eff_large.
    pose proof (below_last_level T (e - 2) horizon_positive ltac:(lra) 1) as rest.
    replace ((e - 2 + 2 - INR 1) / (e - 2 + 2)) with (1 - 1 / e) in rest by (simpl; field; lra).
    rewrite pow_1 in rest. lra.
  Qed.

  Lemma doublings_below_log : INR (1 + Nat.log2_up T) <= 3 * ln (INR T / delta k).
  Proof.
    pose proof (log_term_large k V). destruct V as [_ _ _ HT Hdelta _].
    destruct (Nat.log2_up_spec T ltac:(lia)) as [less%lt_INR _]. rewrite INR_two_power in less.
    assert (E : ln (2 ^ pred (Nat.log2_up T)) <= ln (INR T / delta k)).
    { pose proof (pos_INR T). apply ln_mono; [apply pow_lt | apply le_div]; nra. }
    rewrite ln_pow in E by lra. pose proof ln_2_above. pose proof (pos_INR (pred (Nat.log2_up T))).
    apply Rle_trans with (INR (2 + pred (Nat.log2_up T))); [apply le_INR; lia|].
    rewrite plus_INR. simpl (INR 2). nra.
  Qed.
End Power.

Section Sums.
  Context {Phi : policy_class} {k : mb_inputs} {every_step : bool} {ball : nat -> Phi -> R}.
  Context {index : nat -> Phi -> extended} {active : nat -> list Phi} {played : nat -> Phi}.
  Context {d_z c_z1 c_z2 rho_0 M_0 : R} (V : valid_mb k) (class : lipschitz Phi (L_gain k)).
  Context (alg : algorithm_1 rho every_step (horizon k) ball index played active).
  Context (W : well_behaved k played ball rho_0).
  Notation T := (horizon k).
  Notation N phi := (INR (plays played T phi)).
  Notation p := (2 * d_S k + 2)%nat.
  Notation cap := (2 * c_plays k * ln (INR T / delta k)).
  Notation ever_active := (before active T).
  Notation floor := (@floor_of Phi k rho_0).
  Notation I := (gap_levels T (d_eff_b k d_z - 2)).
  Notation power := (Rpower (INR T) (1 - 1 / d_eff_b k d_z)).
  Let persistent := persists _ _ _ _ _ _ _ alg.
  Let metric := class_metric _ _ class.
  Let signs := behaved_signs _ _ _ _ W.

  Lemma c_z_b_large : 2 <= c_z_b k.
  Proof. pose proof signs. unfold c_z_b. lra. Qed.

  Lemma radii_sign t phi : (t < T)%nat -> 0 <= ball t phi.
  Proof.
    intros. eapply Rle_trans; [apply (floor_range k played ball rho_0) | eapply ball_above_floor];
      eauto.
  Qed.

  Lemma beyond_the_floor : ForallOrdPairs (fun psi phi => floor phi < rho psi phi) ever_active.
  Proof.
    generalize (activated_outside alg T (le_n _)). apply pairs_weaken. intros psi phi (u & Hu & ?).
    pose proof (ball_above_floor _ _ _ _ class persistent W u phi Hu). lra.
  Qed.

  (** The floor of a poor policy is rho_0. That of any other is its gap over c_z. *)
  Let poor (phi : Phi) : Prop := rho_0 < gap phi / c_z_b k.

  Context (Z : zooming Phi (c_z_b k) d_z c_z1 c_z2).
  Context (cover : covering_at_most rho rho_0 (fun phi : Phi => rho_0 < gap phi / c_z_b k) M_0).

  Lemma few_poor : sum_over ever_active (fun phi => indicator (poor phi)) <= M_0.
  Proof.
    apply (pigeonhole rho rho_0); auto. generalize beyond_the_floor. apply pairs_weaken.
    intros psi phi far _ E. unfold floor_of, poor in *. rewrite Rmin_right in far; lra.
  Qed.

  Lemma others_by_level (cost : Phi -> R) b x : 0 <= b ->
    (forall i phi, ~ poor phi -> / 2 ^ i < gap phi -> cost phi <= b * exp2 (INR i * x)) ->
    d_z + x <= d_eff_b k d_z - 1 ->
    sum_over ever_active (fun phi => indicator (~ poor phi) *
                                     (indicator (/ 2 ^ I < gap phi) * cost phi))
    <= c_z1 * b * (exp2 (d_eff_b k d_z) * power).
  Proof.
    intros sign cheap exponent. destruct (zooming_constants Z) as (Hd & ? & _).
    rewrite (sum_over_ext _ _ (fun phi => indicator (~ poor phi) *
      (indicator (/ 2 ^ I < gap phi) * (indicator (~ poor phi) * cost phi))))
      by (intros; cases; lra).
    rewrite <- sum_over_those. eapply Rle_trans; [apply (by_level class Z) with (w := b) (x := x)|].
    - intros g. apply pairs_of_those. generalize beyond_the_floor. apply pairs_weaken.
      intros psi phi far E _ large. unfold floor_of, poor in *. rewrite Rmin_left in far by lra.
      pose proof c_z_b_large. pose proof (Rinv_0_lt_compat (c_z_b k)). nra.
    - exact sign.
    - intros i phi large. specialize (cheap i phi). pose proof (exp2_pos (INR i * x)).
      cases; [rewrite Rmult_1_l; auto | nra].
    - apply Rmult_le_compat_l; [nra | now apply levels_below_power].
  Qed.

  Lemma cost_of_poor phi : poor phi -> N phi * gap phi <= cap / rho_0 ^ p.
  Proof.
    intros E. pose proof (plays_capped _ _ _ _ class persistent W phi) as few. pose proof signs.
    unfold floor_of, poor in *. rewrite Rmin_right in few by lra.
    apply Rle_trans with (N phi); [|apply le_div; [apply pow_lt|]; lra].
    pose proof (gap_range class phi). pose proof (pos_INR (plays played T phi)). nra.
  Qed.

  Lemma cost_of_others i phi : ~ poor phi -> / 2 ^ i < gap phi ->
    N phi * gap phi <= cap * c_z_b k ^ p * exp2 (INR i * INR (2 * d_S k + 1)).
  Proof.
    intros E large. pose proof (plays_capped _ _ _ _ class persistent W phi) as few.
    unfold floor_of, poor in *. rewrite Rmin_left in few by lra. set (q := (2 * d_S k + 1)%nat).
    pose proof c_z_b_large. pose proof (scale_range i). pose proof (pos_INR (plays played T phi)).
    apply (Rmult_le_compat_r (c_z_b k ^ p)) in few; [|apply pow_le; lra].
    rewrite Rmult_assoc, <- Rpow_mult_distr in few.
    replace (gap phi / _ * _) with (gap phi) in few by (field; lra).
    replace (gap phi ^ p) with (gap phi * gap phi ^ q) in few
      by (now replace p with (S q) by lia).
    rewrite <- mult_INR, exp2_INR, pow_mult.
    apply (Rmult_le_reg_r ((/ 2 ^ i) ^ q)); [apply pow_lt; lra|].
    rewrite (Rmult_assoc _ ((2 ^ i) ^ q)), <- Rpow_mult_distr, Rinv_r, pow1
      by (apply pow_nonzero; lra).
    pose proof (pow_incr (/ 2 ^ i) (gap phi) q ltac:(lra)). assert (0 <= N phi * gap phi) by nra.
    nra.
  Qed.

  Lemma mb_term_a : sum T (fun t => gap (played t)) <= mb_suboptimality_bound k d_z c_z1 rho_0 M_0.
  Proof.
    rewrite (by_plays alg metric radii_sign gap). pose proof signs. pose proof c_z_b_large.
    assert (sign : 0 <= cap / rho_0 ^ p) by (apply le_div; [apply pow_lt|]; lra).
    eapply Rle_trans; [apply (sum_over_le _ _ (fun phi =>
      cap / rho_0 ^ p * indicator (poor phi) + / 2 ^ I * N phi
      + indicator (~ poor phi) * (indicator (/ 2 ^ I < gap phi) * (N phi * gap phi))))|].
    - intros phi _. pose proof (cost_of_poor phi). pose proof (pos_INR (plays played T phi)).
      pose proof (scale_range I). set (b := cap / _) in *. set (g := / 2 ^ I) in *.
      assert (0 <= g * N phi) by nra. cases; try tauto; intuition nra.
    - rewrite !sum_over_add, !sum_over_scale, (all_plays alg metric radii_sign).
      pose proof (Rmult_le_compat_l _ _ _ sign few_poor).
      pose proof (rest_below_power k V d_z (proj1 Z)).
      eapply Rle_trans; [apply Rplus_le_compat_l; eapply others_by_level;
        [|exact cost_of_others|]|].
      + apply Rmult_le_pos; [|apply pow_le]; lra.
      + unfold d_eff_b. rewrite !plus_INR. simpl. lra.
      + unfold mb_suboptimality_bound. lra.
  Qed.

  (** An active policy of small gap keeps its distance from the others, or has had many plays. *)
  Lemma few_near_optimal g : 0 < g <= 1 ->
    sum_over ever_active (fun phi => indicator (gap phi <= g /\ g * N phi <= 1))
    <= c_z2 * Rpower g (- d_z).
  Proof.
    intros range. pose proof c_z_b_large. pose proof signs.
    assert (scale : 0 < g / c_z_b k <= g) by (split; [apply Rdiv_lt_0_compat | apply div_le]; nra).
    apply (pigeonhole rho (g / c_z_b k)).
    - generalize (activated_outside alg T (le_n _)). apply pairs_weaken.
      intros psi phi (u & Hu & outside) _ [_ few]. eapply Rle_lt_trans; [|exact outside].
      apply W; auto; [lra|]. pose proof (pos_INR (plays played u phi)).
      assert (INR (plays played u phi) <= N phi) by (apply le_INR, count_grows; lia).
      pose proof (pow_antitone (g / c_z_b k) 1 (d_S k + 2) ltac:(lra) ltac:(lia)) as E.
      rewrite pow_1 in E. set (x := g / _) in *. nra.
    - destruct (proj2 (proj2 Z g range)) as (sets & [small covers] & few).
      exists sets. repeat split; auto. intros phi [? _]. auto.
  Qed.

  Lemma few_active : INR (length ever_active) <= mb_active_bound k d_z c_z1 c_z2 M_0.
  Proof.
    rewrite <- (Rmult_1_r (INR _)), <- sum_over_const. pose proof (scale_range I) as range.
    destruct (zooming_constants Z) as (Hd & _ & sign). pose proof (d_eff_large k d_z).
    eapply Rle_trans; [apply (sum_over_le _ _ (fun phi =>
      indicator (poor phi) + / 2 ^ I * N phi
      + indicator (gap phi <= / 2 ^ I /\ / 2 ^ I * N phi <= 1)
      + indicator (~ poor phi) * (indicator (/ 2 ^ I < gap phi) * 1)))|].
    - intros phi _. pose proof (pos_INR (plays played T phi)). set (g := / 2 ^ I) in *.
      assert (0 <= g * N phi) by nra. cases; try tauto; lra.
    - rewrite !sum_over_add, sum_over_scale, (all_plays alg metric radii_sign).
      pose proof few_poor. pose proof (rest_below_power k V d_z Hd).
      pose proof (few_near_optimal _ range) as near. rewrite scale_power in near.
      destruct (levels_below_power k V d_z Hd d_z) as [_ last]; [lra|].
      apply (Rmult_le_compat_l c_z2) in last; auto.
      eapply Rle_trans; [apply Rplus_le_compat_l, (others_by_level (fun _ => 1) 1 0); try lra|].
      + intros. unfold exp2. rewrite Rmult_0_r, Rpower_O; lra.
      + unfold mb_active_bound. lra.
  Qed.

  Lemma mb_few_episodes : INR (all_episodes played T)
    <= 3 * ln (INR T / delta k) * mb_active_bound k d_z c_z1 c_z2 M_0.
  Proof.
    eapply Rle_trans; [apply (episodes_by_policy alg metric radii_sign)|].
    apply Rmult_le_compat; auto using pos_INR, doublings_below_log, few_active.
  Qed.
End Sums.
