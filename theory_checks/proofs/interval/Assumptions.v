(** The example meets Assumptions 2.1, 2.2, 4.3 and 4.4. *)
From PZRL Require Import model_based.Densities.
From PZRL Require Export interval.Riemann mb_regret.Theorem45.

Notation I01 := unit_interval.
Implicit Types f : I01 -> R.

#[local] Hint Resolve area_law weighed_observable : laws.

(** * The tilted laws *)

Definition lean f : R := area (fun x => clamp x * f x) - area f / 2.

Lemma density_expands theta f : (fun x : I01 => (1 + theta * (clamp x - 1/2)) * f x)
  = fun x => (1 - theta / 2) * f x + theta * (clamp x * f x).
Proof. extensionality x. lra. Qed.

Lemma density_observable theta f : observable f ->
  observable (fun x : I01 => (1 + theta * (clamp x - 1/2)) * f x).
Proof. intros. rewrite density_expands. laws. Qed.

Lemma tilted_is theta f : observable f -> tilted theta f = area f + theta * lean f.
Proof.
  intros O. etransitivity; [exact (f_equal area (density_expands theta f))|].
  rewrite (law_add _ area_law), (law_scale _ area_law), (law_scale _ area_law theta) by laws.
  unfold lean. simpl. lra.
Qed.

Lemma tilted_above theta f : -1 <= theta <= 1 -> observable f -> (forall s, 0 <= f s) ->
  1/2 * area f <= tilted theta f.
Proof.
  intros range O sign. rewrite <- (law_scale _ area_law) by auto.
  apply (law_mono (X := I01) area); try laws; [now apply density_observable|].
  intros x. pose proof (clamp_range x). apply Rmult_le_compat_r; [auto | nra].
Qed.

Lemma clamp_observable : @observable I01 clamp.
Proof. apply (observable_ext (fun x : I01 => clamp x * 1)); [laws | intros; lra]. Qed.

Lemma tilted_affine theta A B :
  tilted theta (fun x => A + B * clamp x) = A + B * (1/2 + theta / 12).
Proof.
  assert (powers : forall n, observable (fun x : I01 => clamp x ^ n))
    by (induction n; simpl pow; laws).
  unfold tilted. rewrite (law_ext (X := I01) area _ (fun x => A * (1 - theta / 2) * clamp x ^ 0 +
    ((A * theta + B * (1 - theta / 2)) * clamp x ^ 1 + B * theta * clamp x ^ 2))) by (intros; lra).
  rewrite !(law_add _ area_law), !(law_scale _ area_law), !area_of_power by laws. simpl. lra.
Qed.

Lemma tilted_law theta : -1 <= theta <= 1 -> @is_law I01 (tilted theta).
Proof.
  intros range. split.
  - intros c. rewrite (law_ext (X := I01) _ _ (fun x => c + 0 * clamp x)),
      tilted_affine; intros; lra.
  - intros f g F G. unfold tilted. rewrite <- (law_add _ area_law) by now apply density_observable.
    apply (law_ext (X := I01)). intros. lra.
  - intros c f F. unfold tilted. rewrite <- (law_scale _ area_law) by now apply density_observable.
    apply (law_ext (X := I01)). intros. lra.
  - intros f F sign.
    generalize (tilted_above theta f range F sign) (law_positive _ area_law f F sign). lra.
Qed.

Lemma tilted_tv p q : @tv I01 (tilted p) (tilted q) <= 1/2 * Rabs (p - q).
Proof.
  apply tv_le. intros f O small. rewrite !tilted_is by auto.
  enough (Rabs (lean f - 0) <= 1/2) as ?%abs_le by (unfold Rabs; destruct Rcase_abs; nra).
  replace (lean f) with (area (fun x => clamp x * f x + -1/2 * f x))
    by (rewrite (law_add _ area_law), (law_scale _ area_law (-1/2)) by laws;
      unfold lean; simpl; lra).
  apply (law_near (X := I01) area); [laws | apply (observable_add I01); laws|]. intros x.
  generalize (small x) (clamp_range x). rewrite !abs_le. nra.
Qed.

(** * Assumption 2.2 *)

Lemma tilt_range s a : -1 <= tilt s a <= 1.
Proof. unfold tilt. generalize (clamp_range s) (clamp_range a). lra. Qed.

Lemma halfway_range s a : 0 <= halfway s a <= 1.
Proof. unfold halfway. generalize (clamp_range s) (clamp_range a). lra. Qed.

Definition interval_mdp : mdp I01 R :=
  Build_mdp I01 R (fun s a => tilted (tilt s a)) halfway
    (fun s a => tilted_law _ (tilt_range s a)) halfway_range.

Lemma action_inside w s : clamp (proportional w s) = clamp w * clamp s.
Proof. apply clamp_id. unfold proportional. generalize (clamp_range w) (clamp_range s). nra. Qed.

Lemma resting_tilt_range w : -1 <= resting_tilt w <= 0.
Proof. pose proof (clamp_range w). split; [apply le_div | apply div_le]; lra. Qed.

(** Each step brings the tilt at least six times nearer to rest. *)
Lemma tilt_after w f t : observable f -> forall s,
  steps (chain interval_mdp (proportional w)) (S t) s f =
  tilted (resting_tilt w
    + ((1 + clamp w) / 12) ^ t * (tilt s (proportional w s) - resting_tilt w)) f.
Proof.
  intros O. induction t as [|t IH]; intros s.
  - apply (f_equal (fun theta => tilted theta f)). lra.
  - remember (S t) as n. cbn [steps]. set (q := ((1 + clamp w) / 12) ^ t) in *.
    rewrite (law_ext _ _ (fun x : I01 =>
      area f + (resting_tilt w - q * (1 + resting_tilt w)) * lean f
      + q * (1 + clamp w) * lean f * clamp x)).
    + etransitivity; [apply tilted_affine|]. rewrite tilted_is by auto. subst n. cbn [pow]. fold q.
      unfold resting_tilt. pose proof (clamp_range w). field. lra.
    + intros x. rewrite IH, tilted_is by auto. unfold tilt. rewrite action_inside. lra.
Qed.

Lemma affine_observable A B f : (forall x, A + B * clamp x = f x) -> observable f.
Proof.
  apply (observable_ext (fun x : I01 => A + B * clamp x)). pose proof clamp_observable. laws.
Qed.

Lemma proportional_mixes w :
  ergodic_policy interval_mdp (proportional w) (tilted (resting_tilt w)) 2 (1/2).
Proof.
  pose proof (resting_tilt_range w). pose proof (clamp_range w).
  assert (law : @is_law I01 (tilted (resting_tilt w))) by (apply tilted_law; lra).
  split; [|split; auto; try lra; [split|]].
  - apply (affine_observable 0 ((1 + clamp w) / 2)). intros x. cbn. unfold halfway.
    rewrite action_inside. lra.
  - intros s. apply transition_law.
  - intros f O. apply (affine_observable (area f - lean f) ((1 + clamp w) * lean f)). intros x.
    unfold chain. cbn [transition interval_mdp].
    rewrite tilted_is by auto. unfold tilt. rewrite action_inside. lra.
  - intros s [|t]; [rewrite Rmult_1_r; exact (proj2 (tv_range _ _ (point_law s) law))|].
    apply tv_le. intros f O small. rewrite tilt_after by auto.
    pose proof (tilt_range s (proportional w s)). set (q := _ ^ t).
    assert (0 <= q <= (1/2) ^ t) by (split; [apply pow_le | apply pow_incr]; lra).
    assert (q <= 1) by (apply pow_le_1; lra).
    eapply Rle_trans; [apply (tv_ge (X := I01)); auto; apply tilted_law; nra|].
    eapply Rle_trans; [apply tilted_tv|]. cbn [pow].
    apply Rle_trans with (1/2 * (2 * q)); [apply Rmult_le_compat_l, abs_le; nra | lra].
Qed.

Definition interval_problem : problem I01 R 2 (1/2) :=
  Build_problem I01 R _ _ R interval_mdp proportional _ proportional_mixes.

(** * Assumption 2.1 *)

Lemma length_metric : is_metric length_between.
Proof. split; intros; unfold length_between, Rabs; repeat destruct Rcase_abs; lra. Qed.

Lemma jointly_lipschitz s s' a a' : let apart := length_between s s' + length_between a a' in
  Rabs (halfway s a - halfway s' a') <= 1/2 * apart /\
  @tv I01 (tilted (tilt s a)) (tilted (tilt s' a')) <= 1/2 * apart.
Proof.
  split; [|eapply Rle_trans; [apply tilted_tv|]];
    unfold apart, length_between, halfway, tilt, Rabs; repeat destruct Rcase_abs; lra.
Qed.

Lemma interval_m_star : m_star 2 (1/2) = 2%nat.
Proof.
  assert (ceil_log 2 (1/2) <= 1)%nat by (apply ceil_log_spec; lra).
  assert (~ (ceil_log 2 (1/2) <= 0)%nat) by (rewrite ceil_log_spec; lra). unfold m_star. lia.
Qed.

Lemma interval_metric : metric_of_theorem_4_1 interval_problem length_between (3/2).
Proof.
  exists length_between, (1/2), (1/2). pose proof length_metric as metric.
  split; [auto | split; [|split; [|left; split; [auto | split]]]].
  1, 2: split; [lra|]; intros s a b; generalize (jointly_lipschitz s s a b).
  1, 2: rewrite (metric_self _ metric), Rplus_0_l; intros both; apply both.
  - intros v w s. unfold apart, length_between. cbn [act interval_problem].
    rewrite !action_inside, <- Rmult_minus_distr_r, Rabs_mult. pose proof (clamp_range s).
    rewrite (Rabs_pos_eq (clamp s)) by lra. pose proof (Rabs_pos (clamp v - clamp w)). nra.
  - unfold L_J. rewrite interval_m_star. simpl. lra.
Qed.

Lemma state_distance_is : state_distance unit_cube = length_between.
Proof. extensionality s. extensionality s'. apply Rmax_left, Rabs_pos. Qed.

Lemma interval_assumptions clipped T : (12 <= T)%nat ->
  mb_assumptions (mb_told clipped T) unit_cube interval_problem clamp.
Proof.
  intros HT. split.
  - split; simpl; auto; repeat split; auto; lra.
  - exists length_between. cbn [d_S assumed mb_told interval_constants].
    rewrite state_distance_is. split.
    + apply jointly_lipschitz.
    + intros w. split; [apply clamp_range|]. intros s s'.
      unfold length_between. cbn [act interval_problem].
      rewrite !action_inside, <- Rmult_minus_distr_l, Rabs_mult, Rabs_pos_eq by apply clamp_range.
      lra.
  - intros w s. pose proof (tilt_range s (proportional w s)). set (theta := tilt _ _) in *.
    exists (fun x => 1 - theta / 2 + theta * hd 0 x). split.
    + apply affine_derivatives. rewrite Rmax_left; [simpl; lra|].
      rewrite <- sqrt_1. apply sqrt_le_1_alt. simpl. lra.
    + intros f O. split; [eapply observable_ext; [apply (density_observable theta f O)|]
                         | apply (law_ext (X := I01) area)]; intros x; simpl; fold theta; lra.
  - intros w f. apply tilted_above. pose proof (resting_tilt_range w). lra.
Qed.
