(** The error of binning. A row is tested against a function V of the fine cell, with values in
    [-1, 1]. To bin the row coarsely and spread it evenly is to average V over each coarse cell. *)
From PZRL Require Export mb_regret.Hypotheses mb_regret.Geometry.
From PZRL Require Import model_based.Densities.

Definition within_1 {T} (V : T -> R) : Prop := forall z, -1 <= V z <= 1.

(** The mean of V over the descendants of the cell y of level l, j levels down. *)
Definition cell_mean (d j l : nat) (V : list nat -> R) (y : list nat) : R :=
  side j ^ d * sum_over (grid d (j + l)) (fun z => V z * indicator (y = coarsen j z)).

Lemma cell_mean_range d j l V : within_1 V -> within_1 (cell_mean d j l V).
Proof.
  intros unit y. assert (0 <= side j ^ d) by (apply pow_le; left; apply side_range).
  assert (once : sum_over (grid d l) (fun z => indicator (y = z)) <= 1).
  { destruct (decide (In y (grid d l))) as [Hy | off].
    - rewrite <- (sum_at _ y (fun _ => 1) (grid_once d l) Hy). apply sum_over_le. intros z _.
      rewrite (indicator_iff (y = z) (z = y)) by easy. lra.
    - rewrite (sum_over_ext _ _ (fun _ => 0)), sum_over_const; [lra|].
      intros z Hz. apply indicator_false. now intros ->. }
  rewrite <- (sum_over_descendants d j) in once. set (share := sum_over _ _) in once.
  unfold cell_mean. set (total := sum_over _ _). enough (-1 * share <= total <= 1 * share) by nra.
  unfold share. rewrite <- !sum_over_scale.
  split; apply sum_over_le; intros z _; apply Rmult_le_compat_r;
    apply indicator_range || apply unit.
Qed.

Lemma near_midpoint l t : 0 <= t <= 1 -> Rabs (t - midpoint l (index_at l t)) <= side l / 2.
Proof.
  intros (_ & inside & _)%(index_at_spec l). pose proof (side_range l). unfold midpoint.
  rewrite <- (Rmult_1_r t), <- (side_inverse l) at 1. apply abs_le. nra.
Qed.

Section Binning.
  Context {X : space} {d : nat} (Q : cube X d).
  Notation cell := (cell_at Q).

  Lemma law_by_cell nu l (V : list nat -> R) : is_law nu ->
    nu (fun s => V (cell l s)) =
    sum_over (grid d l) (fun z => V z * nu (fun s => indicator (cell l s = z))).
  Proof.
    intros law. rewrite <- (law_ext nu _ _ (by_cell Q l V)).
    assert (each : forall z, observable (fun s => indicator (cell l s = z)))
      by apply cell_observable.
    induction (grid d l) as [|z rest IH]; simpl; [apply law|].
    rewrite (law_add nu law), (law_scale nu law), IH; auto using sum_over_observable with laws.
  Qed.

  Lemma volume_by_cell l V :
    volume Q (fun s => V (cell l s)) = side l ^ d * sum_over (grid d l) V.
  Proof.
    rewrite law_by_cell, <- sum_over_scale by apply volume_law.
    apply sum_over_ext. intros z Hz. unfold cell_at. rewrite full_volume by auto. ring.
  Qed.

  (** No function of the coarse cell tells V from its means. *)
  Lemma mean_is_projection j l V (W : list nat -> R) :
    volume Q (fun s => W (cell l s) * V (cell (j + l) s)) =
    volume Q (fun s => W (cell l s) * cell_mean d j l V (cell l s)).
  Proof.
    rewrite (volume_by_cell l (fun y => W y * cell_mean d j l V y)).
    rewrite (law_ext _ _ (fun s => W (coarsen j (cell (j + l) s)) * V (cell (j + l) s)))
      by (intros; now rewrite <- cell_ancestor).
    rewrite (volume_by_cell (j + l) (fun z => W (coarsen j z) * V z)).
    unfold side at 1. rewrite pow_add, Rpow_mult_distr, (Rmult_comm (_ ^ d)), Rmult_assoc. f_equal.
    rewrite (sum_over_ext (grid d l) _ (fun y => side j ^ d * sum_over (grid d (j + l))
      (fun z => W y * V z * indicator (y = coarsen j z)))).
    - rewrite sum_over_scale, sum_over_swap. f_equal. apply sum_over_ext. intros z Hz.
      rewrite (sum_at _ _ (fun y => W y * V z) (grid_once d l)); auto.
      rewrite <- (representative_inside Q _ z Hz), <- cell_ancestor. apply cell_in_grid.
    - intros y _. unfold cell_mean. rewrite <- !sum_over_scale. apply sum_over_ext. intros. ring.
  Qed.

  Lemma density_near_centre c F l s : derivatives_at_most d c F ->
    Rabs (F (coordinates Q s) - F (map (midpoint l) (cell l s))) <= INR d * (c * (side l / 2)).
  Proof.
    intros smooth. destruct (inside_cube _ _ Q s) as [inside size]. unfold cell_at.
    set (x := coordinates Q s) in *. set (y := map _ _). clearbody x.
    assert (in_cube y /\ Forall2 (fun a b => Rabs (a - b) <= side l / 2) x y /\
            Forall2 (fun a b => Rabs (a - b) <= side l / 2) y x) as (? & there & back).
    { clear size. induction inside as [|t x Ht _ IH]; (split; [|split]); constructor; try apply IH.
      - now apply midpoint_inside, index_at_spec.
      - now apply near_midpoint.
      - rewrite Rabs_minus_sym. now apply near_midpoint. }
    assert (size' : length y = d) by (unfold y; now rewrite !map_length).
    apply (fun near => densities_near _ _ _ near) with (c := c) (F := F) in there, back;
      rewrite ?size, ?size' in *; auto. apply abs_le. lra.
  Qed.

  (** A density that is within e of a function of the coarse cell errs by at most e: for g and m in
      [-1, 1] we have |g - m| <= 1 - m g, whose mean is at most 1 if m is the mean of g. *)
  Lemma averaging_error (p : X -> R) centre e j l V : within_1 V ->
    (forall f, observable f -> observable (fun s => p s * f s)) ->
    (forall s, Rabs (p s - centre (cell l s)) <= e) ->
    volume Q (fun s => p s * V (cell (j + l) s))
    <= volume Q (fun s => p s * cell_mean d j l V (cell l s)) + e.
  Proof.
    intros unit weighs near. pose proof (volume_law _ _ Q) as law. set (m := cell_mean d j l V).
    pose (W y := centre y - e * m y).
    pose proof (mean_is_projection j l V W) as same. fold m in same.
    pose proof (weighs _ (of_cell_observable Q (j + l) V)).
    pose proof (weighs _ (of_cell_observable Q l m)).
    pose proof (of_cell_observable Q l (fun y => W y * m y)).
    assert (observable (fun s => W (cell l s) * V (cell (j + l) s))).
    { apply (observable_ext _ _ (of_cell_observable Q (j + l) (fun z => W (coarsen j z) * V z))).
      intros. now rewrite <- cell_ancestor. }
    enough (bound : volume Q (fun s => (p s * V (cell (j + l) s) - p s * m (cell l s))
      - (W (cell l s) * V (cell (j + l) s) - W (cell l s) * m (cell l s))) <= e)
      by (rewrite !law_sub in bound by laws; lra).
    apply law_le; [laws..|]. intros s. unfold W. specialize (near s). apply abs_le in near.
    generalize (unit (cell (j + l) s)) (cell_mean_range d j l V unit (cell l s)).
    fold m. generalize (V (cell (j + l) s)) (m (cell l s)). intros g a Hg Ha.
    assert (0 <= (1 - g) * (1 + a) /\ 0 <= (1 + g) * (1 - a)) as [? ?] by (split; nra).
    assert (0 <= e * (a * a)) by (apply Rmult_le_pos; nra). nra.
  Qed.
End Binning.

(** A true row is within C_p times the diameter of the row binned at level l and spread evenly. *)
Theorem binning_error {X Policy} (k : mb_inputs) (Q : cube X (d_S k)) (P : problem X Policy _ _) :
  0 <= C_p k -> binning_is_covered k Q P -> forall phi s j l V, within_1 V ->
  let row := chain (mdp_of P) (act P phi) s in
  row (fun s' => V (cell_at Q (j + l) s'))
  <= row (fun s' => cell_mean (d_S k) j l V (cell_at Q l s')) + C_p k * side l.
Proof.
  intros sign covered phi s j l V unit row. destruct (covered phi s) as (F & smooth & density).
  unfold row. rewrite !(fun l V => proj2 (density _ (of_cell_observable Q l V))).
  apply (averaging_error Q _ (fun y => F (map (midpoint l) y))); auto; [apply density|].
  intros x. eapply Rle_trans; [apply density_near_centre, smooth|].
  pose proof (Rmax_l 1 (INR (d_S k) / 2)). pose proof (Rmax_r 1 (INR (d_S k) / 2)).
  set (factor := Rmax _ _) in *. pose proof (side_range l).
  replace (C_p k) with (C_p k / factor * factor) at 2 by (field; lra).
  assert (0 <= C_p k / factor * side l) by (apply Rmult_le_pos; [apply le_div|]; lra). nra.
Qed.
