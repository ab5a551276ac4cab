(** Both model-based agents, as programs. *)
From PZRL Require Import model_free.EndToEnd model_free.Existence mb_regret.Indices.
From PZRL Require Export mb_regret.ExistenceStatement.

Lemma history_known {X Policy} : of_the_past (@history_of X Policy).
Proof.
  intros t w v p q A same. extensionality phi. induction t; auto. cbn [history_of].
  rewrite same, !A, IHt; auto; intros u ?; [apply A | apply same]; lia.
Qed.

Lemma no_history {X Policy} (w : trajectory X) p t (phi : Policy) :
  plays p t phi = O -> history_of w p t phi = nil.
Proof. rewrite <- (history_length w). apply length_zero_iff_nil. Qed.

Lemma smallest_leaf {X} (k : mb_inputs) (Q : cube X (d_S k)) h :
  exists low, forall s, leaf_diam k Q h low <= leaf_diam k Q h s.
Proof.
  destruct (some_state X) as [s].
  induction s as [s IH] using (induction_ltof1 _ (fun s => finest k Q h - depth k Q h s)%nat).
  destruct (decide (exists s', depth k Q h s < depth k Q h s')%nat) as [[s' ?] | none].
  - apply (IH s'). unfold ltof. pose proof (depth_le_finest k Q h s'). lia.
  - exists s. intros s'. apply side_antitone, Nat.nlt_ge. eauto.
Qed.

Section Limits.
  Context {X : space} (k : mb_inputs) (Q : cube X (d_S k)) (h : history X) (slope : R).
  Hypotheses (L_p_sign : 0 <= L_p k) (C_p_sign : 0 <= C_p k) (slope_sign : 0 <= slope).
  Let m := model_of k Q h slope L_p_sign C_p_sign slope_sign.

  Definition limit_of (w : X -> R) : R := sup (tends_to k Q h slope w).

  Lemma limit_of_spec w : tends_to k Q h slope w (limit_of w).
  Proof.
    destruct (limit_exists k Q h slope L_p_sign C_p_sign slope_sign w) as [g limit].
    unfold limit_of. rewrite (sup_single _ g); auto. intros g' limit'.
    destruct (some_cell m) as [[z inside]].
    exact (UL_sequence _ _ _ (limit' z inside) (limit z inside)).
  Qed.

  Lemma first_iterates w z :
    iterates k Q h slope w 1 z = w (representative Q (finest k Q h) z).
  Proof.
    cbn [iterates]. set (s := representative _ _ z). unfold inner_max.
    assert (zero : forall theta, weighted (fine_cells k Q h) theta (fun _ => 0) = 0).
    { intros. unfold weighted.
      rewrite (sum_over_ext _ _ (fun _ => 0)), sum_over_const; intros; lra. }
    rewrite (sup_single _ 0); [lra | | now intros ? (? & _ & _ & ->)].
    exists (estimated_row k Q h s). split; [apply estimated_row_distribution | split; auto].
    unfold l1. rewrite (sum_over_ext _ _ (fun _ => 0)), sum_over_const, Rmult_0_r.
    - left. now apply row_radius_positive.
    - intros. now rewrite Rminus_diag_eq, Rabs_R0.
  Qed.

  Lemma limit_of_range w : exists s s', w s <= limit_of w <= w s'.
  Proof.
    destruct (least m (fun z => w (centre m z))) as [x low].
    destruct (largest m (fun z => w (centre m z))) as [y high]. exists (centre m x), (centre m y).
    apply (limit_between k Q h slope L_p_sign C_p_sign slope_sign w _ O); [apply limit_of_spec|].
    intros z inside. rewrite first_iterates. cbn [iterates]. rewrite Rminus_0_r.
    exact (conj (low (exist _ z inside)) (high (exist _ z inside))).
  Qed.
End Limits.

(** The corrected radius, given the limits D of the diameter iteration. *)
Section Halving.
  Context {Policy : Type} (D : nat -> Policy -> R) (p : nat -> Policy).

  Fixpoint radius_at_start (t : nat) (phi : Policy) : R :=
    match t with
    | O => 0
    | S u => if decide (starts p u /\ p u = phi) then Rmax (D u phi) (radius_at_start u phi / 2)
             else radius_at_start u phi
    end.

  Definition slow_ball t phi : R := Rmax (D t phi) (radius_at_start t phi / 2).

  Lemma slow_ball_rule t phi :
    slow_ball t phi = Rmax (D t phi) (earlier_radius p slow_ball t phi / 2).
  Proof.
    unfold slow_ball at 1. do 2 f_equal. induction t; auto. simpl. now destruct decide.
  Qed.
End Halving.

Lemma slow_ball_known {X Policy} (D : trajectory X -> (nat -> Policy) -> nat -> Policy -> R) :
  of_the_past D -> of_the_past (fun w p => slow_ball (D w p) p).
Proof.
  intros known t w v p q A same. extensionality phi. unfold slow_ball.
  rewrite (known t w v p q) by auto. do 2 f_equal. induction t; auto.
  assert (agree t w v) by (intros u ?; apply A; lia).
  assert (same_before t p q) by (intros u ?; apply same; lia).
  cbn [radius_at_start]. now rewrite (same_starts p q t t), same, (known t w v p q), IHt by auto.
Qed.

Section Agents.
  Context {X : space} {Policy : Type} {k : mb_inputs} {Q : cube X (d_S k)}.
  Context {P : problem X Policy (C_mix k) (alpha_mix k)} {slope : Policy -> R}.
  Context {distance : Policy -> Policy -> R} {d_z c_z1 c_z2 : R}.
  Context (setting : setting_4_5 k Q P distance slope d_z c_z1 c_z2).
  Context {oracle : (Policy -> R) -> list Policy -> option Policy}.
  Context (some : Policy) (sound : is_oracle distance oracle) (every_step : bool).
  Let assume := proj1 setting.
  Let V := mb_valid _ _ _ _ assume.
  Notation pay := (fun phi => earned (mdp_of P) (act P phi)).

  Ltac constant_signs := try apply (mb_signs _ V); try apply (slope_range assume).

  Lemma coarsest_scale_small : 1 / c_z_b k <= 1.
  Proof.
    pose proof (span_constant_large assume some nil). pose proof (mb_L_J _ V).
    destruct (mb_signs _ V) as (? & _ & _ & ? & _). apply div_le; unfold c_z_b, C_ub; nra.
  Qed.

  (** Any radii will do that are at least the diameter of some cell. *)
  Lemma zooming_agent ball error : 0 <= error -> of_the_past ball ->
    (forall w p t phi, exists s, leaf_diam k Q (history_of w p t phi) s <= ball w p t phi) ->
    exists a, adapted (choice a) /\ forall w, zooms_with k Q distance slope pay every_step w
      (choice a w) (active_set a w) (ball w (choice a w)) error.
  Proof.
    intros sign known wide. pose proof setting as (_ & class%class_is_lipschitz & Z).
    destruct (coarsest_cover class Z) as [b cover].
    pose (value h phi := limit_of k Q h (slope phi) (index_reward k Q h (slope phi) (pay phi))).
    destruct (runs_exist (class_metric _ _ class) sound some every_step cover ball
      (fun w p t phi => Finite (value (history_of w p t phi) phi + L_gain k * ball w p t phi)))
      as (a & past & runs); auto.
    - intros t w v p q ? ?. now rewrite (history_known t w v p q), (known t w v p q).
    - intros w p t phi. destruct (wide w p t phi) as [s large]. split.
      + eapply Rle_trans; [left; apply side_range | exact large].
      + intros new. rewrite no_history in large by auto. change (1 <= ball w p t phi) in large.
        pose proof coarsest_scale_small. lra.
    - exists a. split; [exact past|]. intros w. eexists. split; [apply runs|]. intros t phi _.
      eexists. split; [apply limit_of_spec; constant_signs|]. now rewrite Rminus_diag_eq, Rabs_R0.
  Qed.

  Lemma exact_agent : exists a, follows_exact_mb k Q P distance slope a every_step.
  Proof.
    apply (zooming_agent (fun w p t phi => limit_law P phi (leaf_diam k Q (history_of w p t phi)))).
    - lra.
    - intros t w v p q ? ?. now rewrite (history_known t w v p q).
    - intros w p t phi. generalize (history_of w p t phi). intros h.
      destruct (smallest_leaf k Q h) as [s small]. exists s. now apply (mean_diam_above assume).
  Qed.

  Lemma corrected_agent : 0 <= tolerance k ->
    exists a, follows_corrected_mb k Q P distance slope a every_step.
  Proof.
    intros sign. pose (limit h phi := limit_of k Q h (slope phi) (leaf_diam k Q h)).
    assert (computed : forall h phi, computed_diameter k Q slope h phi (limit h phi)).
    { intros h phi. split; [|apply limit_of_range; constant_signs].
      eexists. split; [apply limit_of_spec; constant_signs|]. now rewrite Rminus_diag_eq, Rabs_R0. }
    pose (D w p t phi := limit (history_of w p t phi) phi).
    destruct (zooming_agent (fun w p => slow_ball (D w p) p) _ sign) as (a & past & runs).
    - apply slow_ball_known. intros t w v p q ? ?. unfold D. now rewrite (history_known t w v p q).
    - intros w p t phi. destruct (computed (history_of w p t phi) phi) as (_ & s & _ & small & _).
      exists s. eapply Rle_trans; [exact small | apply Rmax_l].
    - exists a. split; [exact past|]. intros w. eexists. split; [apply runs|]. intros t phi _.
      eexists. split; [apply computed | apply (slow_ball_rule (D w (choice a w)))].
  Qed.
End Agents.

Theorem some_mb_agents : mb_agents_exist.
Proof.
  intros X Policy k Q P distance slope d_z c_z1 c_z2 oracle every_step setting [some] sound.
  split; [|intros [sign _]]; eauto using exact_agent, corrected_agent.
Qed.
