(** The gains of the example, and its covers: the zooming dimension is 0. *)
From Coq Require Import ClassicalEpsilon.
From PZRL Require Export interval.Assumptions.

Notation interval_class c T := (class_of (mf_told c T) interval_problem length_between).

Lemma interval_gain w :
  average_reward interval_problem w = 1/2 - 3 * (1 - clamp w) / (11 - clamp w).
Proof.
  unfold average_reward. rewrite (law_ext _ _ (fun x : I01 => 0 + (1 + clamp w) / 2 * clamp x)).
  - etransitivity; [apply tilted_affine|]. unfold resting_tilt.
    pose proof (clamp_range w). field. lra.
  - intros x. cbn. unfold halfway. rewrite action_inside. lra.
Qed.

Lemma interval_optimum c T : J_star (interval_class c T) = 1/2.
Proof.
  assert (upper : forall J, (exists w, J = average_reward interval_problem w) -> J <= 1/2).
  { intros J [w ->]. rewrite interval_gain. pose proof (clamp_range w).
    enough (0 <= 3 * (1 - clamp w) / (11 - clamp w)) by lra. apply le_div; lra. }
  assert (exists w, 1/2 = average_reward interval_problem w)
    by (exists 1; rewrite interval_gain, clamp_id; lra).
  apply Rle_antisym; [apply sup_le | apply sup_ge]; auto; now exists (1/2).
Qed.

Lemma interval_gap c T w : @gap (interval_class c T) w = 3 * (1 - clamp w) / (11 - clamp w).
Proof. unfold gap. rewrite interval_optimum. cbn [gain class_of]. rewrite interval_gain. lra. Qed.

Lemma gap_grows c T w : 0 <= 3/11 * (1 - clamp w) <= @gap (interval_class c T) w.
Proof. rewrite interval_gap. pose proof (clamp_range w). split; [|apply le_div]; nra. Qed.

(** Pieces of length eps, from the top downwards. *)
Lemma cover_in_pieces top eps (U : R -> Prop) b : 0 < eps -> 0 <= b ->
  (forall w, U w -> 0 <= top - clamp w <= b * eps) ->
  covering_at_most length_between eps U (b + 1).
Proof.
  intros He Hb near. destruct (archimed b) as [above below]. set (n := Z.to_nat (up b)).
  assert (N : INR n = IZR (up b))
    by (unfold n; rewrite INR_IZR_INZ, Znat.Z2Nat.id; [|apply le_IZR]; lra).
  exists (map (fun i w => INR i * eps <= top - clamp w <= INR (S i) * eps) (seq 0 n)). repeat split.
  - apply Forall_forall. intros piece (i & <- & _)%in_map_iff x y. rewrite S_INR. intros.
    apply abs_le. lra.
  - intros w close%near. assert (reach : top - clamp w < INR n * eps) by nra.
    enough (exists i, (i < n)%nat /\ INR i * eps <= top - clamp w <= INR (S i) * eps)
      as (i & ? & ?).
    { eexists. split; [apply in_map with (x := i), in_seq; lia | auto]. }
    clearbody n. clear N. induction n as [|n IH]; [simpl in reach; lra|].
    destruct (Rlt_le_dec (top - clamp w) (INR n * eps)) as [(i & ? & ?)%IH|]; [exists i | exists n];
      split; auto; lra.
  - rewrite map_length, seq_length. lra.
Qed.

Lemma interval_cover eps b : 0 < eps -> 1 <= b * eps ->
  covering_at_most length_between eps everything (b + 1).
Proof. intros. apply (cover_in_pieces 1); [| |intros w; pose proof (clamp_range w)]; nra. Qed.

Lemma interval_zooming c T c_z b : 0 < c_z -> 22/3 * c_z + 1 <= b ->
  zooming (interval_class c T) c_z 0 b b.
Proof.
  intros sign large. split; [lra|]. intros gamma range. rewrite Ropp_0, Rpower_O by lra.
  replace (b * 1) with (b - 1 + 1) by lra.
  assert (E : gamma = gamma / c_z * c_z) by (field; lra). assert (0 < gamma / c_z) by nra.
  assert (near : forall w, @gap (interval_class c T) w <= 2 * gamma ->
    0 <= 1 - clamp w <= (b - 1) * (gamma / c_z)).
  { intros w. pose proof (gap_grows c T w). set (eps := gamma / c_z) in *. nra. }
  split; (apply (cover_in_pieces 1); [auto | lra|]); intros w ?; apply near; lra.
Qed.

(** The one use of the axiom of choice. *)
Lemma interval_oracle : exists oracle, is_oracle length_between oracle.
Proof.
  exists (fun ball members =>
    match decide (exists w, ~ covered length_between ball members w) with
    | left some => Some (proj1_sig (constructive_indefinite_description _ some))
    | right _ => None
    end).
  intros ball members. destruct decide; [apply proj2_sig|]. intros w. apply NNPP. eauto.
Qed.
