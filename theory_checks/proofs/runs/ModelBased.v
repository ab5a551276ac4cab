(** The checker of the corrected PZRL-MB: its estimator, and the proof that it is sound. *)
From Coq Require Import Bool.
From PZRL Require Export runs.Soundness runs.Limits runs.Statements.

(** [began_with] holds the radius when the policy's latest episode began. *)
Record survey := { its_chart : chart; began_with : range; hints : list Q * list Q }.

Section Estimator.
  Variables (M : mixture) (h : mb_header) (log_term : range).
  Let W := mixture_world M.

  Definition limit_for (phi : numbered W) (a : survey) : (Q -> nat -> Q) -> list Q -> range :=
    let spread := Qred (3 * (1 + grid_slope M (position phi)) * b_L_p h + b_C_p h) in
    enclosed_limit log_term spread (its_chart a).

  Definition ball_range (phi : numbered W) (a : survey) : range :=
    monotone (fun D earlier => Qred (larger D (earlier / 2)))
      (limit_for phi a (fun _ => q_side) (fst (hints a))) (began_with a).

  Definition index_range (phi : numbered W) (a : survey) : range :=
    let i := position phi in
    let optimistic x l := Qred (reward_under W i x + (1 + grid_slope M i) * b_L_r h * q_side l) in
    monotone (fun g ball => g + b_L_J h * ball)%Q
      (limit_for phi a optimistic (snd (hints a))) (ball_range phi a).

  Definition mb_estimator : estimator W :=
    {| account := survey;
       blank := Build_survey blank_chart (exactly 0) ([], []);
       learn phi a first (s : State W) now :=
         {| its_chart := chart_visit log_term s (reached now) (its_chart a);
            began_with := if first then ball_range phi a else began_with a;
            hints := (diameter_hint now, index_hint now) |};
       ball_of := ball_range;
       score_of phi a := Ranged (index_range phi a);
       no_better _ _ := false |}.
End Estimator.

Definition check_mb {M} (h : mb_header) (every_step : bool) (tr : trace (mixture_world M)) : verdict :=
  let log_term := log_term_range (b_c_d h) (b_T h) (b_delta h) in
  if forallb (Qle_bool 0) [b_L_p h; b_C_p h; b_L_J h] &&
     forallb (fun x => Qle_bool 0 x && Qle_bool x 1) (origin tr :: map reached (moments tr))
  then check_trace (mb_estimator M h log_term) every_step (b_T h) tr
  else Refused 0 SettingRule.

Section Sound.
  Context (M : mixture) (h : mb_header) (tr : trace (mixture_world M)) (C a kappa steepest : R).
  Let k := header_inputs h C a kappa steepest.
  Context {X : space} (U : cube X (d_S k)) (log_term : range).
  Hypotheses (L_p_sign : 0 <= L_p k) (C_p_sign : 0 <= C_p k) (L_J_sign : 0 <= L_gain k).
  Hypotheses (Log : within log_term (confidence k)) (Inside : forall t, 0 <= Q2R (state_in tr t) <= 1).

  Notation Policy := (numbered (mixture_world M)).
  Let p := policy_at tr.
  Let w t := state_at U [Q2R (state_in tr t)].
  Let slope (phi : Policy) := Q2R (grid_slope M (position phi)).
  Let pay (phi : Policy) s := mixture_pay M (position phi) (hd 0 (coordinates U s)).
  Let past := history_of w p.

  Lemma slope_sign phi : 0 <= slope phi.
  Proof. rewrite <- Q2R_integer. apply Qle_Rle, Qabs_nonneg. Qed.

  Lemma the_limit seen phi u : tends_to k U seen (slope phi) u (sup (tends_to k U seen (slope phi) u)).
  Proof.
    destruct (limit_exists k U seen _ L_p_sign C_p_sign (slope_sign phi) u) as [g Limit].
    assert (Only : forall x, tends_to k U seen (slope phi) u x -> x <= g).
    { intros x Other. right. pose proof (cell_in_grid U (finest k U seen) (w O)) as Fine.
      exact (UL_sequence _ _ _ (Other _ Fine) (Limit _ Fine)). }
    replace (sup _) with g; auto. apply Rle_antisym; [apply sup_ge; [exists g|] | apply sup_le]; eauto.
  Qed.

  Let D seen phi := sup (tends_to k U seen (slope phi) (leaf_diam k U seen)).
  Let value seen phi := sup (tends_to k U seen (slope phi) (index_reward k U seen (slope phi) (pay phi))).

  Fixpoint last_ball (t : nat) (phi : Policy) : R :=
    match t with
    | O => 0
    | S u => if decide (starts p u /\ p u = phi) then Rmax (D (past u phi) phi) (last_ball u phi / 2)
             else last_ball u phi
    end.
  Let ball t phi := Rmax (D (past t phi) phi) (last_ball t phi / 2).

  Let describes t phi s := charts k U (past t phi) (its_chart s) /\ within (began_with s) (last_ball t phi).

  Lemma limit_for_right t phi s gives hint u : describes t phi s ->
    (forall y x, lies_at k U y x -> Q2R (gives x (depth k U (past t phi) y)) = u y) ->
    within (limit_for M h log_term phi s gives hint) (sup (tends_to k U (past t phi) (slope phi) u)).
  Proof.
    intros [Chart _]. apply (enclosed_limit_right k U _ (slope phi)); auto using slope_sign, the_limit.
    now autorewrite with rational.
  Qed.

  Lemma ball_range_right t phi s : describes t phi s -> within (ball_range M h log_term phi s) (ball t phi).
  Proof.
    intros Known. apply (within_monotone _ _ _ (D (past t phi) phi) (last_ball t phi)); [|apply Known|].
    - apply limit_for_right; auto. intros. apply Q2R_side.
    - intros. autorewrite with rational. unfold ball, Rmax. repeat destruct Rle_dec; lra.
  Qed.

  Lemma index_range_right t phi s : describes t phi s ->
    within (index_range M h log_term phi s) (value (past t phi) phi + L_gain k * ball t phi).
  Proof.
    intros Known. apply (within_monotone _ _ _ (value (past t phi) phi) (ball t phi)).
    - apply limit_for_right; auto. intros y x At. unfold index_reward, pay, leaf_diam, slope, mixture_pay.
      replace (hd 0 _) with (Q2R x) by (symmetry; exact (f_equal (hd 0) At)).
      cbn [k header_inputs clipped assumed L_r hd reward_under mixture_world]. unfold line. cbn [fst snd].
      autorewrite with rational. rewrite Q2R_side. ring.
    - now apply ball_range_right.
    - intros. autorewrite with rational. change (Q2R (b_L_J h)) with (L_gain k). nra.
  Qed.

  Lemma mb_faithful : faithful (mb_estimator M h log_term) tr ball
    (fun t phi => Finite (value (past t phi) phi + L_gain k * ball t phi)) describes.
  Proof.
    assert (At : forall t, lies_at k U (w t) (state_in tr t))
      by (intros t; apply fills_cube; [constructor; [apply Inside | constructor] | easy]).
    split; cbn [mb_estimator account blank learn ball_of score_of no_better]; fold p.
    - split; [apply blank_chart_right | apply within_exactly, Q2R_integer].
    - intros t phi s Known Idle. unfold describes, past. cbn [history_of last_ball]. now rewrite !decide_no by tauto.
    - intros t phi s first Known Played First. split; cbn [its_chart began_with].
      + unfold past. cbn [history_of]. rewrite decide_yes by auto.
        apply chart_visit_right; auto; [apply Known | apply (At t) | apply (At (S t))].
      + cbn [last_ball]. destruct first.
        * rewrite decide_yes by tauto. now apply ball_range_right.
        * rewrite decide_no by intuition discriminate. apply Known.
    - apply ball_range_right.
    - intros t phi s Known. now apply scores_finite, index_range_right.
    - easy.
  Qed.

  Lemma D_is_computed seen phi : computed_diameter k U slope seen phi (D seen phi).
  Proof.
    pose proof (the_limit seen phi (leaf_diam k U seen)) as Limit. fold (D seen phi) in Limit.
    split; [exists (D seen phi); split; auto; apply abs_le; cbn [tolerance k header_inputs]; lra|].
    pose (m := model_of k U seen _ L_p_sign C_p_sign (slope_sign phi)).
    destruct (least m (fun z => leaf_diam k U seen (centre m z))) as [y Y].
    destruct (largest m (fun z => leaf_diam k U seen (centre m z))) as [z Z].
    exists (centre m y), (centre m z).
    apply (certificate k U seen _ L_p_sign C_p_sign (slope_sign phi) _ _ (fun _ => 0) _ _ Limit).
    intros x Hx s. rewrite inner_max_of_0; [|apply estimated_row_distribution | left; apply row_radius_positive; auto using slope_sign].
    rewrite Rminus_0_r, Rplus_0_r. exact (conj (Y (exist _ x Hx)) (Z (exist _ x Hx))).
  Qed.

  Lemma accepted_is_corrected every_step :
    check_trace (mb_estimator M h log_term) every_step (b_T h) tr = Accepted ->
    corrected_run k U world_metric slope pay every_step w p (active_at tr).
  Proof.
    intros Run%(accepted_is_algorithm_1 _ _ _ mb_faithful). exists ball. split.
    - exists (fun t phi => value (past t phi) phi). split; [exact Run|]. intros t phi _.
      exists (value (past t phi) phi). split; [apply the_limit | apply abs_le; cbn [tolerance k header_inputs]; lra].
    - intros t phi _. exists (D (past t phi) phi). split; [apply D_is_computed|].
      unfold ball at 1. do 2 f_equal. induction t; cbn [last_ball earlier_radius]; [|destruct decide]; auto.
  Qed.
End Sound.

Theorem mb_checker_sound : sound_for_mb (@check_mb).
Proof.
  intros M h every_step tr. unfold check_mb. destruct (_ && _) eqn:Setting; [|easy].
  apply andb_prop in Setting as [Signs States]. rewrite forallb_forall in Signs, States.
  assert (Sign : forall x, In x [b_L_p h; b_C_p h; b_L_J h] -> 0 <= Q2R x)
    by (intros x H%Signs; now compare_rationals).
  intros accepted C a kappa steepest X U. refine (accepted_is_corrected M h tr C a kappa steepest U _ _ _ _ _ _ _ accepted);
    try (apply Sign; cbn; now auto).
  - apply log_term_right.
  - intros t. assert (In (state_in tr t) (origin tr :: map reached (moments tr))) as H%States.
    { destruct t; [now left|]. cbn [state_in]. unfold moment_at. edestruct nth_in_or_default as [H | ->]; [|now left].
      right. apply in_map, H. }
    now compare_rationals.
Qed.

Definition mb_allowed (h : mb_header) : bool :=
  forallb (Qle_bool 0) [b_L_r h; b_L_p h; b_C_p h; b_L_J h] && Qle_bool 1 (2 * b_c_d h) &&
  negb (Qle_bool (b_delta h) 0 || Qle_bool 1 (b_delta h)) && (12 <=? b_T h)%N.

Lemma mb_allowed_valid h : mb_allowed h = true -> has_valid_constants h.
Proof.
  intros [Numbers Long%N.leb_le]%andb_prop C a kappa steepest ? ?. cbn [forallb] in Numbers.
  compare_rationals. split; cbn; repeat split; lra || lia.
Qed.
