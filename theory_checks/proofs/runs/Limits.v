(** A range for the limit of PZRL-MB's iteration. For any vector V, the limit lies between the
    least and the largest change that one step makes to V. *)
From PZRL Require Export runs.BestRow runs.Leaves runs.Roots mb_regret.Bridge.

(** [spread] is 3 (1 + L_phi) L_p + C_p. *)
Definition radius_range (log_term : range) (spread : Q) (c : active_cell) : range :=
  match arrivals c with
  | [] => exactly 2
  | nexts => monotone (fun root rest => 3 * root + rest)%Q
               (cube_root (per_count log_term (length nexts))) (exactly (spread * q_side (its_level c)))
  end.

(** The estimated chance of moving from c to the cell of level l around x. *)
Definition share (c : active_cell) (l : nat) (x : Q) : Q :=
  match bins c with
  | [] => 1
  | all => of_count (length (filter (Nat.eqb (q_index (its_level c) x)) all))
           / of_count (length all) * q_side (l - its_level c)
  end.

(** [gives x l] is the reward at x, in a cell of level l. With no hint, V is that reward. *)
Definition enclosed_limit (log_term : range) (spread : Q) (p : chart) (gives : Q -> nat -> Q)
    (hint : list Q) : range :=
  match deepest p with
  | None => None
  | Some l =>
      let middle z := q_midpoint l (hd O z) in
      let holder z := find (contains (middle z)) (leaves p) in
      let V z := match hint, holder z with
                 | [], Some c => gives (middle z) (its_level c)
                 | _, _ => nth (hd O z) hint 0%Q
                 end in
      let values := map (fun z => (middle z, V z)) (grid 1 l) in
      let change z := match holder z with
        | None => None
        | Some c => monotone Qplus (exactly (gives (middle z) (its_level c) - V z))
            (inner_range (map (fun y => (share c l (fst y), snd y)) values) (radius_range log_term spread c))
        end in
      hull (map change (grid 1 l))
  end.

Section Limits.
  Context {X : space} (k : mb_inputs) (U : cube X (d_S k)) (h : history X) (slope : R).
  Hypotheses (L_p_sign : 0 <= L_p k) (C_p_sign : 0 <= C_p k) (slope_sign : 0 <= slope).
  Notation L := (finest k U h).
  Notation G := (fine_cells k U h).

  Lemma certificate w g (V : list nat -> R) low high : tends_to k U h slope w g ->
    (forall z, In z G -> let s := representative U L z in
      low <= w s - V z + inner_max G (estimated_row k U h s) (row_radius k U h slope s) V <= high) ->
    low <= g <= high.
  Proof.
    intros Limit%(limits_agree k U h slope L_p_sign C_p_sign slope_sign) Change.
    set (m := model_of _ _ _ _ _ _ _) in *. set (w' := at_centres _ _ _ _ _ _ _ w) in *.
    pose (V' (z : Fine m) := V (proj1_sig z)).
    assert (Step : forall z, low <= w' z - V' z + best m V' z <= high).
    { intros z. specialize (Change _ (proj2_sig z)). cbv zeta in Change.
      rewrite <- (inner_max_fine k U h) in Change.
      destruct (by_leaf k U h slope _ _ (owner_leaf k U h slope L_p_sign C_p_sign slope_sign z)) as (_ & Row & Ball).
      unfold best. fold m in Row, Ball. cbn [m estimate radius model_of]. fold m. rewrite Row, Ball. exact Change. }
    destruct (solution_exists m w') as (g' & bias & Limit' & Optimal).
    destruct (largest m (fun z => bias z - V' z)) as [a A], (largest m (fun z => V' z - bias z)) as [b B].
    rewrite (UL_sequence _ _ _ (Limit a) (Limit' a)).
    pose proof (best_mono m bias V' (bias a - V' a) a ltac:(intros z; specialize (A z); lra)).
    pose proof (best_mono m V' bias (V' b - bias b) b ltac:(intros z; specialize (B z); lra)).
    generalize (Optimal a) (Optimal b) (Step a) (Step b). lra.
  Qed.

  Variables (log_term : range) (spread : Q).
  Hypotheses (one_axis : d_S k = 1%nat) (Log : within log_term (confidence k)).
  Hypothesis Spread : Q2R spread = 3 * (1 + slope) * L_p k + C_p k.

  Lemma middle_right z : In z G -> lies_at k U (representative U L z) (q_midpoint L (hd O z)).
  Proof.
    intros [Size Small]%in_grid. rewrite one_axis in Size. destruct z as [|i [|]]; try easy.
    unfold lies_at. rewrite Q2R_midpoint. apply fills_cube; [|easy].
    constructor; [apply midpoint_inside, (Forall_inv Small) | constructor].
  Qed.

  Section Cell.
    Variables (c : active_cell) (s : X).
    Hypotheses (Leaf : is_leaf k U h c) (Inside : cell_at U (its_level c) s = [its_index c]).

    Lemma radius_right : within (radius_range log_term spread c) (row_radius k U h slope s).
    Proof.
      unfold radius_range, row_radius, leaf_diam. destruct (proj2 Leaf s Inside) as [-> Seen].
      pose proof (same_length _ _ _ Seen) as Count. destruct Seen as [|v x seen nexts _ _].
      { apply within_exactly, Q2R_integer. }
      rewrite Count. assert (Some : (0 < length (x :: nexts))%nat) by (cbn; lia).
      generalize dependent (length (x :: nexts)). intros n _ Some.
      apply (within_monotone _ _ _ (Rpower (confidence k / INR n) (/ INR 3)) (Q2R spread * side (its_level c))).
      - now apply cube_root_right, per_count_right.
      - apply within_exactly. now rewrite Q2R_mult, Q2R_side.
      - intros a b a' b'. unfold eta. cbn [with_slope d_S L_phi L_p C_p]. autorewrite with rational.
        rewrite one_axis, Spread. cbn [Nat.add]. lra.
    Qed.

    Lemma share_right z : In z G -> Q2R (share c L (q_midpoint L (hd O z))) = estimated_row k U h s z.
    Proof.
      intros Middle%middle_right. unfold share, estimated_row. rewrite (proj1 Leaf).
      destruct (proj2 Leaf s Inside) as [-> Seen]. set (l := its_level c). set (x := q_midpoint _ _) in *.
      assert (Hits : INR (length (filter (Nat.eqb (q_index l x)) (map (q_index l) (arrivals c))))
        = sum_over (visits k U h s) (fun v => indicator (same_cell U l (snd v) (representative U L z)))).
      { induction Seen as [|v y seen nexts Next _ IH]; auto. cbn [map filter sum_over]. rewrite <- IH.
        unfold same_cell. rewrite (cell_of_rational k U l _ _ Next), (cell_of_rational k U l _ _ Middle).
        destruct (Nat.eqb_spec (q_index l x) (q_index l y));
          [rewrite indicator_true by congruence; cbn [length]; rewrite S_INR | rewrite indicator_false by congruence]; lra. }
      pose proof (same_length _ _ _ Seen) as Count. rewrite <- (map_length (q_index l)) in Count.
      destruct (map _ (arrivals c)), (visits k U h s); try easy; [apply Q2R_integer|].
      autorewrite with rational. rewrite Hits, Count, Q2R_side. f_equal. now rewrite one_axis, pow_1.
    Qed.
  End Cell.

  Lemma enclosed_limit_right p gives hint w g : charts k U h p -> tends_to k U h slope w g ->
    (forall s x, lies_at k U s x -> Q2R (gives x (depth k U h s)) = w s) ->
    within (enclosed_limit log_term spread p gives hint) g.
  Proof.
    intros [Leaves Deepest] Limit Gives. unfold enclosed_limit. destruct (deepest p) as [l|]; [|easy].
    rewrite <- (Deepest l eq_refl). replace (grid 1 L) with G by (unfold fine_cells; now rewrite one_axis).
    pose (V z := match hint, find (contains (q_midpoint L (hd O z))) (leaves p) with
                 | [], Some c => gives (q_midpoint L (hd O z)) (its_level c)
                 | _, _ => nth (hd O z) hint 0%Q end).
    cbv zeta. set (change := fun z => match find _ _ with Some _ => monotone _ _ _ | None => None end).
    destruct hull as [[low high]|] eqn:Hull; [|easy].
    apply (certificate w g (fun z => Q2R (V z))); auto. intros z Hz s.
    refine (eq_ind _ (fun r => within r _) (within_hull _ (change z) _ (in_map _ _ _ Hz) _) _ Hull).
    unfold change. fold (V z). destruct find as [c|] eqn:Found; [|easy].
    pose proof (middle_right z Hz) as Middle. fold s in Middle.
    apply find_some in Found as [Leaf%Leaves Inside%(contains_spec k U _ _ c Middle)]. rewrite map_map.
    eapply within_monotone; [now apply within_exactly | |].
    - apply (inner_range_right G (estimated_row k U h s) (fun z => Q2R (V z)));
        [apply grid_once | apply estimated_row_distribution | now apply (radius_right c s) |].
      intros y Hy. split; [now apply share_right | reflexivity].
    - intros a b a' b'. autorewrite with rational. rewrite <- (Gives s _ Middle), (proj1 (proj2 Leaf s Inside)). lra.
  Qed.
End Limits.
