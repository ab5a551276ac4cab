(** The error of binning. A row is tested against a function V of the fine cell, with values in
    [-1, 1]. To bin the row coarsely and spread it evenly is to average V over each coarse cell. *)
From PZRL Require Export mb_regret.Hypotheses mb_regret.Geometry.
From PZRL Require Import model_based.Densities mb_regret.Variance.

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

(** The term in g - m on the right has mean 0, if m is the mean of g and x_0 is constant. *)
Lemma product_below_squares p x x_0 g m a e : 0 < a -> -1 <= g <= 1 -> -1 <= m <= 1 ->
  Rabs (p - x) <= e ->
  p * (g - m) <= (x_0 - a * m) * (g - m) + / (2 * a) * (x - x_0) ^ 2 + a / 2 + 2 * e.
Proof.
  intros Ha Hg Hm near%abs_le. assert ((p - x) * (g - m) <= 2 * e) by nra.
  assert (0 <= a * (1 - g * g + m * m)) by (apply Rmult_le_pos; nra).
  assert (square : 0 <= (x - x_0 - a * (g - m)) ^ 2 / (2 * a))
    by (apply le_div; [|rewrite Rmult_0_l; apply pow2_ge_0]; lra).
  replace (_ / (2 * a)) with (/ (2 * a) * (x - x_0) ^ 2 - (x - x_0) * (g - m) + a / 2 * (g - m) ^ 2)
    in square by (field; lra).
  lra.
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

  Lemma of_two_cells_observable j l (U : list nat -> list nat -> R) :
    observable (fun s => U (cell l s) (cell (j + l) s)).
  Proof.
    apply (observable_ext _ _ (of_cell_observable Q (j + l) (fun z => U (coarsen j z) z))).
    intros. now rewrite <- cell_ancestor.
  Qed.

  (** The density p is within e of f, whose mean square about a function of the coarse cell is at
      most a^2. *)
  Lemma averaging_error (p f : X -> R) centre a e j l V : within_1 V -> 0 < a ->
    (forall g, observable g -> observable (fun s => p s * g s)) ->
    (forall s, Rabs (p s - f s) <= e) ->
    let square s := (f s - centre (cell l s)) ^ 2 in
    observable square -> volume Q square <= a ^ 2 ->
    volume Q (fun s => p s * V (cell (j + l) s))
    <= volume Q (fun s => p s * cell_mean d j l V (cell l s)) + a + 2 * e.
  Proof.
    intros unit Ha weighs near square ? small. pose proof (volume_law _ _ Q) as law.
    set (m := cell_mean d j l V). pose (W y := centre y - a * m y).
    pose proof (mean_is_projection j l V W) as same. fold m in same.
    pose proof (weighs _ (of_cell_observable Q (j + l) V)).
    pose proof (weighs _ (of_cell_observable Q l m)).
    pose proof (of_cell_observable Q l (fun y => W y * m y)).
    pose proof (of_two_cells_observable j l (fun y z => W y * V z)).
    assert (/ (2 * a) * volume Q square <= a / 2) by (rewrite Rmult_comm; apply div_le; lra).
    enough (bound : volume Q (fun s => (p s * V (cell (j + l) s) - p s * m (cell l s))
      - (W (cell l s) * V (cell (j + l) s) - W (cell l s) * m (cell l s)) - / (2 * a) * square s)
      <= a / 2 + 2 * e) by (rewrite !law_sub, (law_scale _ law) in bound by laws; lra).
    apply law_le; [laws..|]. intros s. unfold W, square, m.
    pose proof (product_below_squares _ _ (centre (cell l s)) _ _ a e Ha (unit (cell (j + l) s))
      (cell_mean_range d j l V unit (cell l s)) (near s)). lra.
  Qed.

  (** Sample the density i levels down, and let i grow. *)
  Lemma smooth_averaging_error F c b j l V : within_1 V -> derivatives_at_most d c F ->
    (forall g, observable g -> observable (fun s => F (coordinates Q s) * g s)) ->
    0 <= b -> INR d * ((c * side l) ^ 2 / 12) <= b ^ 2 ->
    volume Q (fun s => F (coordinates Q s) * V (cell (j + l) s))
    <= volume Q (fun s => F (coordinates Q s) * cell_mean d j l V (cell l s)) + b.
  Proof.
    intros unit smooth weighs sign large.
    apply (le_geometric _ _ (1 + INR d * c * side l) (1 / 2)); [lra|]. intros i.
    pose (square y z := (F (map (midpoint (i + l)) z) - sampled_mean i l F y) ^ 2).
    pose proof (side_range i). eapply Rle_trans.
    - apply (averaging_error _ (fun s => F (map (midpoint (i + l)) (cell (i + l) s)))
        (sampled_mean i l F) (b + side i)); auto; [lra | | |].
      + intros s. apply density_near_centre, smooth.
      + apply (of_two_cells_observable i l square).
      + rewrite (law_ext _ _ (fun s => square (coarsen i (cell (i + l) s)) (cell (i + l) s)))
          by (intros; now rewrite <- cell_ancestor).
        rewrite (volume_by_cell (i + l) (fun z => square (coarsen i z) z)).
        eapply Rle_trans;
          [apply Rmult_le_compat_l, variance_in_cells, derivatives_on_axes, smooth|].
        * apply pow_le. left. apply side_range.
        * rewrite <- Rmult_assoc, <- Rpow_mult_distr, INR_two_power, side_inverse, pow1. nra.
    - unfold side. rewrite pow_add. lra.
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
  pose proof (side_range l). eapply smooth_averaging_error; [auto | exact smooth | | nra |].
  { apply density. }
  set (factor := Rmax _ _).
  assert (1 <= factor /\ INR (d_S k) / 12 <= factor ^ 2) as [? covers].
  { pose proof (pos_INR (d_S k)). pose proof (sqrt_pos (INR (d_S k) / 12)).
    pose proof (sqrt_sqrt (INR (d_S k) / 12) ltac:(lra)). unfold factor, Rmax.
    destruct Rle_dec; nra. }
  apply (Rmult_le_compat_l _ _ _ (pow2_ge_0 (C_p k / factor * side l))) in covers.
  replace (C_p k) with (C_p k / factor * factor) at 2 by (field; lra). lra.
Qed.
