(** Each theorem of this folder, applied to the two cells of [TwoCells.v]. *)
From PZRL Require Import model_based.Ties model_based.Convergence model_based.Optimism.

Lemma its_constants :
  C_V k_example = 507 /\ C_ub k_example = 1525 /\ L_J 2 (1/2) 2 (1/2) = 3 /\
  diam_b halves (coin (2 * chance true)) = 1/2.
Proof.
  assert (V : C_V k_example = 507).
  { apply Rle_antisym; unfold k_example; expand; change (sqrt (INR 1)) with (sqrt 1); rewrite sqrt_1;
      find_ceil_log 2 (1/2) O; simpl INR; ceil_logs.
    all: rewrite INR_IZR_INZ; cbn [Z.of_nat Pos.of_succ_nat Pos.succ pow].
    2: eapply Rle_trans; [|apply Rmax_l]; lra.
    apply Rmax_lub; [lra|].
    assert (Rpower (1/2) (/ (1 + 1)) <= 3/4).
    { change (1 + 1) with 2. rewrite Rpower_sqrt, <- (sqrt_square (3/4)) by lra. apply sqrt_le_1_alt. lra. }
    apply div_le; lra. }
  split; [exact V | split; [|split]].
  - unfold C_ub. rewrite V. unfold C_eta. simpl. lra.
  - constant.
  - unfold diam_b, cell_diam, coin. simpl. lra.
Qed.

Definition clipped_example : Fine halves -> R := r_clipped example (always true) halves k_example.

(** The policy of the model is [always true], and its ball holds [always false]. *)
Theorem the_index_is_optimistic : exists g J,
  has_limit halves clipped_example g /\
  (forall s, has_gain (chain example (always false)) (earned example (always false)) s J) /\
  J <= g + 3/2.
Proof.
  destruct two_cells_qualify as (event & _ & cells & Lp & Lr & metric & other & inside & _).
  destruct (index_is_optimistic _ _ _ _ _ _ _ _ _ event cells metric Lp Lr clipped_example
    (or_intror eq_refl))
    as (g & limit & above).
  destruct (above _ _ other) as (J & gain & bound & _). specialize (bound inside).
  exists g, J. do 2 (split; [assumption|]).
  destruct its_constants as (_ & _ & L & D). rewrite D in bound. simpl in bound. rewrite L in bound. lra.
Qed.

Theorem the_index_is_bounded : exists g J,
  has_limit halves clipped_example g /\
  (forall s, has_gain (chain example (always true)) (earned example (always true)) s J) /\
  g <= J + 1525/2 /\ forall i, span (iterate halves clipped_example i) <= 507.
Proof.
  destruct two_cells_qualify as (event & cube & cells & _). destruct its_constants as (V & U & _ & D).
  destruct (index_upper_bound _ _ _ _ _ _ _ _ _ _ event cube cells) as (J & gain & (g & limit & bound) & _).
  exists g, J. do 2 (split; [assumption|]). rewrite U, D in bound. split; [lra|].
  intros i. rewrite <- V. apply (index_iterates_span _ _ _ _ _ _ _ _ i event cube).
Qed.

Theorem the_diameter_is_bounded :
  let limit := has_limit halves (cell_diam halves) in
  (exists g, limit g /\ 1/2 <= g) /\ (exists g, limit g /\ g <= 1525/2) /\
  (exists g, limit g /\ 1/3050 <= g / 1525 <= 1/2) /\
  forall i, span (iterate halves (cell_diam halves) i) <= 507.
Proof.
  destruct two_cells_qualify as (event & cube & _). destruct its_constants as (V & U & _ & D).
  destruct (diameter_is_optimistic _ _ _ _ _ _ _ event) as (g1 & L1 & B1).
  destruct (diameter_upper_bound _ _ _ _ _ _ _ _ event cube) as (g2 & L2 & B2).
  destruct (approximate_diameter_is_tight _ _ _ _ _ _ _ _ event cube) as (g3 & L3 & B3).
  unfold c_diam in *. rewrite D, ?U in *.
  split; [exists g1 | split; [exists g2 | split; [exists g3|]]]; try (split; [assumption | lra]).
  intros i. rewrite <- V. apply (diameter_iterates_span _ _ _ _ _ _ _ _ i event cube).
Qed.

(** With the reward 1 in one cell and 0 in the other. *)
Theorem the_iteration_converges :
  exists g, has_limit halves (fun z : Fine halves => if z then 1 else 0) g.
Proof. apply iteration_converges. Qed.
