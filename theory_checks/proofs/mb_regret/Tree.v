(** The partition on every path: Definition A.3, Lemma H.1, and counts against plays. *)
From PZRL Require Export mb_regret.Lemmas mb_regret.Geometry.

Section Tree.
  Context {X : space} (k : mb_inputs) (Q : cube X (d_S k)).
  Notation depth := (depth k Q).
  Notation visits := (visits k Q).
  Notation N h s := (INR (length (visits h s))).

  (** A visit elsewhere changes nothing. One to the cell is counted, and may split it. *)
  Lemma one_visit v h s :
    ~ same_cell Q (depth h s) (fst v) s /\ depth (v :: h) s = depth h s /\
      visits (v :: h) s = visits h s
    \/ same_cell Q (depth h s) (fst v) s /\ visits (v :: h) s = v :: visits h s /\
      (N h s + 1 < N_max k (depth h s) /\ depth (v :: h) s = depth h s \/
       N_max k (depth h s) <= N h s + 1 /\ depth (v :: h) s = S (depth h s)).
  Proof.
    unfold Partition.depth, Partition.visits. cbn [leaf]. destruct (leaf k Q h s) as [l seen].
    rewrite S_INR. cbn [fst snd]. destruct decide; [right | left; auto].
    destruct decide; repeat split; auto. left. split; auto. lra.
  Qed.

  Ltac visit v h s :=
    destruct (one_visit v h s)
      as [(away & deep & seen) | (here & seen & [[room deep] | [full deep]])].

  Lemma depth_grows newer h s : (depth h s <= depth (newer ++ h) s)%nat.
  Proof. induction newer as [|v l]; auto. simpl app. visit v (l ++ h) s; lia. Qed.

  Lemma same_leaf h s s' : same_cell Q (depth h s) s' s -> leaf k Q h s' = leaf k Q h s.
  Proof.
    induction h as [|v h IH]; auto. intros same.
    apply (cells_nest Q _ _ _ _ (depth_grows (v :: nil) h s)) in same. cbn [leaf].
    rewrite (IH same). unfold Partition.depth in same. destruct (leaf k Q h s).
    unfold same_cell in *. cbn [fst] in same. now rewrite same.
  Qed.

  Lemma same_depth h s s' : same_cell Q (depth h s) s' s -> depth h s' = depth h s.
  Proof. intros E%same_leaf. unfold Partition.depth. now rewrite E. Qed.

  Lemma depth_le_finest h s : (depth h s <= finest k Q h)%nat.
  Proof.
    assert (E : depth h s = O \/ exists v, In v h /\ (depth h s <= depth h (fst v))%nat).
    { induction h as [|v h IH]; auto.
      assert (depth (v :: h) s = depth h s \/ depth (v :: h) s = depth (v :: h) (fst v))
        as [-> | ->].
      - visit v h s; auto. right. pose proof (same_leaf _ _ _ here) as E.
        unfold Partition.depth in *. cbn [leaf]. rewrite E. destruct (leaf k Q h s).
        now rewrite (decide_yes (same_cell _ _ _ s)), (decide_yes (same_cell _ _ _ _)).
      - destruct IH as [? | (x & ? & ?)]; auto. right. exists x. split; [now right|].
        pose proof (depth_grows (v :: nil) h (fst x)). simpl app in *. lia.
      - right. exists v. split; [now left | lia]. }
    destruct E as [-> | (v & member & ?)]; [lia|].
    pose proof (proj1 (list_max_le _ (finest k Q h)) (le_n _)) as all.
    rewrite Forall_map, Forall_forall in all. specialize (all v member). lia.
  Qed.

  (** A fine cell lies within one active cell. *)
  Lemma fine_leaf h s s' : same_cell Q (finest k Q h) s' s -> leaf k Q h s' = leaf k Q h s.
  Proof. intros E. apply same_leaf. revert E. apply cells_nest, depth_le_finest. Qed.

  Lemma no_visits h s : visits h s = nil -> h = nil.
  Proof.
    induction h as [|v h IH]; auto. visit v h s; rewrite seen; try discriminate.
    intros ->%IH. destruct away. apply one_root.
  Qed.

  Lemma visits_le_plays h s : (length (visits h s) <= length h)%nat.
  Proof. induction h as [|v h IH]; auto. visit v h s; rewrite seen; simpl; lia. Qed.

  (** Every play that began in the cell was counted, by it or by an ancestor. *)
  Lemma plays_in_le_visits h s l : (depth h s <= l)%nat -> plays_in Q h l s <= N h s.
  Proof.
    unfold plays_in. induction h as [|v h IH]; [simpl; lra|]. intros le. cbn [sum_over].
    pose proof (indicator_range (same_cell Q l (fst v) s)).
    visit v h s; rewrite seen; specialize (IH ltac:(lia)); cbn [length]; rewrite ?S_INR; try lra.
    rewrite indicator_false; [lra|]. contradict away. revert away. apply cells_nest. lia.
  Qed.

  (** Whatever is counted later began in the present cell. *)
  Lemma new_visits newer h s : N (newer ++ h) s <= N h s + plays_in Q newer (depth h s) s.
  Proof.
    unfold plays_in. induction newer as [|v l IH]; [simpl; lra|]. cbn [sum_over app].
    pose proof (indicator_range (same_cell Q (depth h s) (fst v) s)).
    visit v (l ++ h) s; rewrite seen; cbn [length]; rewrite ?S_INR; [lra | |];
      rewrite indicator_true by exact (cells_nest Q _ _ _ _ (depth_grows l h s) here); lra.
  Qed.

  Lemma estimated_row_distribution h s : distribution (fine_cells k Q h) (estimated_row k Q h s).
  Proof.
    unfold distribution, estimated_row. destruct (visits h s) as [|v rest] eqn:E.
    { split; [intros; lra|]. apply no_visits in E as ->. unfold fine_cells.
      rewrite sum_over_const, grid_length. simpl. lra. }
    assert (some : 0 < INR (length (v :: rest))) by (apply lt_0_INR; simpl; lia).
    generalize dependent (v :: rest). intros seen _ some. set (j := (_ - _)%nat).
    split.
    { intros z. apply Rmult_le_pos; [|apply pow_le; left; apply side_range].
      apply le_div; auto. rewrite Rmult_0_l. apply sum_over_nonneg. intros. apply indicator_range. }
    assert (L : finest k Q h = (j + depth h s)%nat) by (pose proof (depth_le_finest h s); lia).
    pose (share z := sum_over seen (fun v => / INR (length seen) *
                                             indicator (cell_at Q (depth h s) (snd v) = z))).
    unfold fine_cells.
    rewrite L, (sum_over_ext _ _ (fun z => side j ^ d_S k * share (coarsen j z))).
    - rewrite sum_over_scale, sum_over_descendants. unfold share. rewrite sum_over_swap.
      erewrite sum_over_ext by (intros; apply (by_cell Q _ (fun _ => _))).
      rewrite sum_over_const. field. lra.
    - intros z Hz. unfold share, same_cell. rewrite sum_over_scale.
      rewrite (cell_ancestor Q j _ (representative _ _ _)), representative_inside by auto. lra.
  Qed.

  (** * The counts *)

  Hypothesis large : 1 <= confidence k.
  Notation least l := (N_min k (confidence k) (side l)).

  Lemma N_max_is_N_min l : N_max k l = least (S l).
  Proof.
    unfold N_max, N_min. rewrite side_S. unfold Rdiv. rewrite Rpow_mult_distr, pow_inv.
    pose proof (side_range l). field. split; apply pow_nonzero; lra.
  Qed.

  Lemma N_max_ratio l : N_max k l = 2 ^ (d_S k + 2) * least l.
  Proof. unfold N_max, N_min. lra. Qed.

  Lemma N_min_large l : 1 <= least l.
  Proof.
    pose proof (side_range l). apply le_div; [apply pow_lt; lra|].
    pose proof (pow_le_1 (side l) (d_S k + 2)). lra.
  Qed.

  Lemma count_limits h s :
    (depth h s = O \/ least (depth h s) <= N h s) /\ N h s < N_max k (depth h s).
  Proof.
    assert (grows : forall l, 2 * least l <= N_max k l).
    { intros l. rewrite N_max_ratio. pose proof (N_min_large l).
      pose proof (Rle_pow 2 1 (d_S k + 2) ltac:(lra) ltac:(lia)). nra. }
    induction h as [|v h [low high]].
    - split; auto. generalize (grows O) (N_min_large O). unfold Partition.depth. simpl. lra.
    - visit v h s; rewrite seen, deep; cbn [length]; rewrite ?S_INR; auto.
      + split; [destruct low; [auto | right]|]; lra.
      + generalize (grows (S (depth h s))) (N_min_large (S (depth h s))).
        rewrite <- N_max_is_N_min. split; [right|]; lra.
  Qed.

  Hypothesis dimension : (1 <= d_S k)%nat.

  Lemma N_max_eightfold l : 8 * least l <= N_max k l.
  Proof.
    rewrite N_max_ratio. pose proof (N_min_large l).
    pose proof (Rle_pow 2 3 (d_S k + 2) ltac:(lra) ltac:(lia)). nra.
  Qed.

  (** N_0 is the count with which the cell began. It is at most a quarter of the last. *)
  Lemma diameters_invariant h s : exists N_0, N_0 <= N h s /\ N_0 <= least (depth h s) + 1 /\
    visited_diameters k Q h s <= side (depth h s) * (N h s + 2 * N_0).
  Proof.
    induction h as [|v h (N_0 & less & young & IH)].
    { exists 0. pose proof (N_min_large (depth nil s)). simpl. lra. }
    cbn [visited_diameters]. unfold leaf_diam.
    visit v h s; rewrite seen, deep; cbn [length]; rewrite ?S_INR.
    - exists N_0. rewrite indicator_false by auto. lra.
    - exists N_0. rewrite indicator_true by auto. lra.
    - exists (N h s + 1). rewrite indicator_true, <- N_max_is_N_min, side_S by auto.
      pose proof (proj2 (count_limits h s)). pose proof (side_range (depth h s)).
      assert (4 * N_0 <= N h s + 1)
        by (generalize (N_max_eightfold (depth h s)) (N_min_large (depth h s)); lra).
      repeat split; nra.
  Qed.
End Tree.

Theorem partition_follows_rule : definition_A3.
Proof. intros X k Q h s large. split; [apply same_leaf | now apply count_limits]. Qed.

Theorem mean_visited_diameter : lemma_H1.
Proof.
  intros X k Q h s large dimension. unfold leaf_diam. pose proof (side_range (depth k Q h s)).
  destruct (diameters_invariant k Q large dimension h s) as (N_0 & ? & _ & ?). nra.
Qed.

Section Histories.
  Context {X : space} {Policy : Type} (w : trajectory X) (played : nat -> Policy) (phi : Policy).

  Lemma history_length t : length (history_of w played t phi) = plays played t phi.
  Proof. unfold plays. induction t; auto. simpl. destruct decide; simpl; lia. Qed.

  Lemma history_grows u t : (u <= t)%nat ->
    exists newer, history_of w played t phi = newer ++ history_of w played u phi.
  Proof.
    induction 1 as [|t _ [newer E]]; [now exists nil|]. simpl. rewrite E.
    destruct decide; [eexists (_ :: newer) | exists newer]; reflexivity.
  Qed.
End Histories.

Lemma log_term_large k : valid_mb k -> 2 <= ln (INR (horizon k) / delta k).
Proof.
  intros [_ _ _ HT%le_INR Hd _]. simpl in HT. rewrite <- (ln_exp 2).
  apply ln_mono; [apply exp_pos|]. replace 2 with (1 + 1) by lra. rewrite exp_plus.
  pose proof exp_le_3. pose proof (exp_pos 1). apply le_div; [lra|].
  assert (0 < exp 1 * exp 1 <= 9) by nra. nra.
Qed.

Lemma confidence_ge_1 k : valid_mb k -> 1 <= confidence k.
Proof. intros V. pose proof (log_term_large k V). destruct V. unfold confidence. nra. Qed.
