(** The agent's partition is a [model] of Appendix A, so that its lemmas apply. *)
From Coq Require Import Classical_Prop.
From PZRL Require Export mb_regret.Tree model_based.Spans.

Lemma sup_ext (E F : R -> Prop) : (forall x, E x <-> F x) -> sup E = sup F.
Proof.
  intros same. assert (upper : forall b, is_upper_bound E b <-> is_upper_bound F b) by firstorder.
  unfold sup. destruct decide as [A | A], decide as [B | B]; auto.
  - destruct completeness as [a [? least_a]], completeness as [b [? least_b]].
    apply Rle_antisym; [apply least_a | apply least_b]; now apply upper.
  - destruct B, A as [[b ?] [x ?]]. split; [exists b; now apply upper | exists x; now apply same].
  - destruct A, B as [[b ?] [x ?]]. split; [exists b; now apply upper | exists x; now apply same].
Qed.

Section Bridge.
  Context {X : space} (k : mb_inputs) (Q : cube X (d_S k)) (h : history X) (slope : R).
  Hypotheses (L_p_sign : 0 <= L_p k) (C_p_sign : 0 <= C_p k) (slope_sign : 0 <= slope).
  Notation L := (finest k Q h).
  Notation G := (fine_cells k Q h).

  Let fine : Type := {z | In z G}.
  Let fine_at s : fine := exist _ (cell_at Q L s) (cell_in_grid Q L s).
  Let inner (z : fine) : X := representative Q L (proj1_sig z).
  Let all_fine : list fine := map (fun z => fine_at (representative Q L z)) G.

  (** An active cell is named by its representative point. *)
  Let leaf_point s : X := representative Q (depth k Q h s) (cell_at Q (depth k Q h s) s).

  Lemma fine_eq (y z : fine) : proj1_sig y = proj1_sig z <-> y = z.
  Proof.
    split; [|congruence]. destruct y, z. simpl. intros ->. f_equal. apply proof_irrelevance.
  Qed.

  Lemma fine_at_inner z : fine_at (inner z) = z.
  Proof. apply fine_eq, representative_inside, proj2_sig. Qed.

  Lemma sum_over_fine f : sum_over all_fine (fun z => f (proj1_sig z)) = sum_over G f.
  Proof.
    unfold all_fine. rewrite sum_over_map. apply sum_over_ext. intros z Hz. simpl.
    now rewrite representative_inside.
  Qed.

  Lemma row_radius_positive s : 0 < row_radius k Q h slope s.
  Proof.
    unfold row_radius, eta, leaf_diam. destruct visits; [lra|]. cbn [with_slope L_phi L_p C_p].
    pose proof (side_range (depth k Q h s)). set (root := Rpower _ _).
    assert (0 < root) by apply exp_pos. assert (0 <= (1 + slope) * L_p k) by nra. nra.
  Qed.

  Definition model_of : model X.
  Proof.
    refine {| Fine := fine; Active := X; cells := all_fine; fine_of := fine_at; centre := inner;
              owner z := leaf_point (inner z); level := depth k Q h;
              estimate s z := estimated_row k Q h s (proj1_sig z);
              radius := row_radius k Q h slope; centre_inside := fine_at_inner;
              radius_positive := row_radius_positive |}.
    - abstract (apply (NoDup_map_inv (@proj1_sig _ _)); unfold all_fine;
        rewrite map_map, (map_ext_in _ (fun z => z)), map_id by apply representative_inside;
        apply grid_once).
    - abstract (intros z; rewrite <- fine_at_inner at 1;
        apply (in_map (fun z => fine_at (representative Q L z))), proj2_sig).
    - abstract (intros V; eapply observable_ext;
        [apply (of_cell_observable Q L (fun z => V (fine_at (representative Q L z))))|];
        intros s; exact (f_equal V (fine_at_inner (fine_at s)))).
    - abstract (intros s; destruct (estimated_row_distribution k Q h s); split; auto;
        now rewrite sum_over_fine).
  Defined.
  Notation m := model_of.

  Lemma centre_leaf s : leaf k Q h (centre m (fine_of m s)) = leaf k Q h s.
  Proof. apply fine_leaf, representative_shares. Qed.

  Lemma owner_leaf z : leaf k Q h (owner m z) = leaf k Q h (centre m z).
  Proof. apply same_leaf, representative_shares. Qed.

  Lemma by_leaf s s' : leaf k Q h s = leaf k Q h s' ->
    depth k Q h s = depth k Q h s' /\ estimated_row k Q h s = estimated_row k Q h s' /\
    row_radius k Q h slope s = row_radius k Q h slope s'.
  Proof. unfold estimated_row, row_radius, leaf_diam, visits, depth. now intros ->. Qed.

  Lemma cell_diam_at_centre z : cell_diam m z = leaf_diam k Q h (centre m z).
  Proof. exact (f_equal (fun x => side (fst x)) (owner_leaf z)). Qed.

  Lemma cell_diam_at s : cell_diam m (fine_of m s) = leaf_diam k Q h s.
  Proof. rewrite cell_diam_at_centre. exact (f_equal (fun x => side (fst x)) (centre_leaf s)). Qed.

  Lemma same_fine s s' : fine_of m s = fine_of m s' <-> same_cell Q L s s'.
  Proof. symmetry. apply (fine_eq (fine_at s) (fine_at s')). Qed.

  Lemma same_owner s z :
    owner m (fine_of m s) = owner m z <-> same_cell Q (depth k Q h (centre m z)) s (centre m z).
  Proof.
    assert (E : forall l, (l <= L)%nat -> same_cell Q l (centre m (fine_of m s)) s)
      by (intros l le; apply (cells_nest Q _ _ _ _ le), representative_shares).
    change (owner m ?z) with (leaf_point (centre m z)). unfold same_cell in *.
    rewrite <- E by apply depth_le_finest.
    generalize (centre m (fine_of m s)) (centre m z). intros a b. split; intros same.
    - assert (D : forall x, depth k Q h (leaf_point x) = depth k Q h x)
        by (intros; apply same_depth, representative_shares).
      assert (level : depth k Q h a = depth k Q h b) by now rewrite <- D, same.
      apply (f_equal (cell_at Q (depth k Q h b))) in same. unfold leaf_point in same.
      now rewrite level, !representative_shares in same.
    - unfold leaf_point. now rewrite (same_depth k Q h b a same), same.
  Qed.

  Lemma inner_max_fine p eta V :
    inner_max all_fine (fun z => p (proj1_sig z)) eta (fun z => V (proj1_sig z))
    = inner_max G p eta V.
  Proof.
    apply sup_ext. intros v. unfold distribution, l1, weighted.
    split; intros (theta & [sign total] & near & ->).
    - exists (fun z => theta (fine_at (representative Q L z))). rewrite <- !sum_over_fine.
      assert (back : forall z, theta (fine_at (representative Q L (proj1_sig z))) = theta z)
        by (intros; f_equal; apply fine_at_inner).
      repeat split; [auto | rewrite <- total | eapply Rle_trans; [right | exact near] |];
        apply sum_over_ext; intros; now rewrite back.
    - exists (fun z => theta (proj1_sig z)). rewrite <- !sum_over_fine in *. auto.
  Qed.

  Definition at_centres (w : X -> R) (z : Fine m) : R := w (centre m z).

  Lemma iterates_agree w i :
    iterate m (at_centres w) i = fun z => iterates k Q h slope w i (proj1_sig z).
  Proof.
    induction i; auto. extensionality z. cbn [iterate iterates]. f_equal. unfold best.
    rewrite IHi, <- inner_max_fine. destruct (by_leaf _ _ (owner_leaf z)) as (_ & row & ball).
    cbn [estimate radius model_of]. now rewrite row, ball.
  Qed.

  Lemma limits_agree w g : tends_to k Q h slope w g <-> has_limit m (at_centres w) g.
  Proof.
    unfold has_limit. replace (iterate m (at_centres w))
      with (fun i (z : fine) => iterates k Q h slope w i (proj1_sig z))
      by (extensionality i; now rewrite iterates_agree).
    split; [intros H z; apply H, proj2_sig | intros H z Hz; exact (H (exist _ z Hz))].
  Qed.

  Lemma limit_exists w : exists g, tends_to k Q h slope w g.
  Proof. destruct (iteration_converges X m (at_centres w)) as [g ?%limits_agree]. eauto. Qed.

  (** The limit lies between the least and the largest difference of any two iterates. *)
  Lemma limit_between w g i low high : tends_to k Q h slope w g ->
    (forall z, In z G ->
      low <= iterates k Q h slope w (S i) z - iterates k Q h slope w i z <= high) ->
    low <= g <= high.
  Proof.
    intros limit%limits_agree range. destruct (some_cell m) as [z].
    assert (later : forall n, (i <= n)%nat ->
      low <= iterate m (at_centres w) (S n) z - iterate m (at_centres w) n z <= high).
    { intros n le. replace n with (i + (n - i))%nat by lia. apply differences_nested.
      intros y. rewrite !iterates_agree. apply range, proj2_sig. }
    split; [eapply limit_ge | eapply limit_le]; try apply (limit z); apply later.
  Qed.

  Lemma event_agrees P : holds_kernel k Q h slope P -> model_event m P.
  Proof.
    intros held s. specialize (held s). unfold l1 in *. rewrite <- sum_over_fine in held.
    destruct (by_leaf _ _ (eq_trans (owner_leaf (fine_of m s)) (centre_leaf s)))
      as (_ & row & ball).
    cbn [estimate radius model_of]. rewrite row, ball. eapply Rle_trans; [right | exact held].
    apply sum_over_ext. intros z _. do 2 f_equal. apply law_ext. intros s'.
    apply indicator_iff. symmetry. apply (fine_eq (fine_at s') z).
  Qed.
End Bridge.
