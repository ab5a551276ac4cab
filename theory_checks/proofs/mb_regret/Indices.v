(** When the confidence set holds the kernel, the index is optimistic, and not by much. *)
From PZRL Require Export mb_regret.Bridge model_free.Concentration.

Section Subadditive.
  Context {X : space} (m : model X).

  Lemma limit_unique w g g' : has_limit m w g -> has_limit m w g' -> g = g'.
  Proof. intros A B. destruct (some_cell m) as [z]. exact (UL_sequence _ _ _ (A z) (B z)). Qed.

  Lemma best_subadditive U V W b c z : 0 <= b -> (forall z, U z <= V z + b * W z + c) ->
    best m U z <= best m V z + b * best m W z + c.
  Proof.
    intros Hb below. apply inner_max_le; try laws. intros theta D near.
    assert (ge : forall F, weighted (cells m) theta F <= best m F z)
      by (intros; apply inner_max_ge; laws).
    pose proof (weighted_shift (cells m) theta _ _ c (proj1 D) below) as E.
    rewrite (proj2 D) in E. generalize (ge V) (ge W).
    enough (weighted (cells m) theta (fun z => V z + b * W z)
            <= weighted (cells m) theta V + b * weighted (cells m) theta W) by nra.
    unfold weighted. termwise. intros. lra.
  Qed.

  (** Compare the three optimality equations where h - h' - b h'' is largest. *)
  Lemma limit_subadditive w w' w'' b g g' g'' : 0 <= b -> (forall z, w z <= w' z + b * w'' z) ->
    has_limit m w g -> has_limit m w' g' -> has_limit m w'' g'' -> g <= g' + b * g''.
  Proof.
    intros Hb below A B D.
    destruct (solution_exists m w) as (? & h & <-%(limit_unique _ _ _ A) & E).
    destruct (solution_exists m w') as (? & h' & <-%(limit_unique _ _ _ B) & E').
    destruct (solution_exists m w'') as (? & h'' & <-%(limit_unique _ _ _ D) & E'').
    destruct (largest m (fun z => h z - h' z - b * h'' z)) as [y top].
    assert (best m h y <= best m h' y + b * best m h'' y + (h y - h' y - b * h'' y))
      by (apply best_subadditive; auto; intros z; specialize (top z); lra).
    generalize (E y) (E' y) (f_equal (Rmult b) (E'' y)) (below y). lra.
  Qed.
End Subadditive.

Lemma slope_at_most_weaken c c' g : c <= c' -> slope_at_most c g -> slope_at_most c' g.
Proof.
  intros le [A B]. split; auto. intros t (x & ? & ?)%B. exists x. split; auto. lra.
Qed.

(** The diameters of a partition are powers of 1/2, so one of them is the largest. *)
Lemma largest_leaf {X} (k : mb_inputs) (Q : cube X (d_S k)) h :
  exists top, forall s, leaf_diam k Q h s <= leaf_diam k Q h top.
Proof.
  destruct (some_state X) as [s]. induction s as [s IH] using (induction_ltof1 _ (depth k Q h)).
  destruct (decide (exists s', depth k Q h s' < depth k Q h s)%nat) as [[s' ?] | none]; eauto.
  exists s. intros s'. apply side_antitone, Nat.nlt_ge. eauto.
Qed.

Section OnePolicy.
  Context {X : space} {Policy : Type} {k : mb_inputs} {Q : cube X (d_S k)}.
  Context {P : problem X Policy (C_mix k) (alpha_mix k)} {slope : Policy -> R}.
  Context (assume : mb_assumptions k Q P slope) (phi : Policy) (h : history X).
  Let V := mb_valid _ _ _ _ assume.
  Notation M := (mdp_of P).
  Notation mu := (limit_law P phi).
  Notation r := (earned M (act P phi)).
  Notation diam := (leaf_diam k Q h).
  Notation tends := (tends_to k Q h (slope phi)).
  Notation J := (average_reward P phi).

  Lemma slope_range : 0 <= slope phi <= L_phi k.
  Proof. destruct (mb_lipschitz _ _ _ _ assume) as (? & _ & H). apply H. Qed.

  Let signs := mb_signs _ V.
  Let m := model_of k Q h (slope phi) (proj1 (proj2 signs)) (proj1 (proj2 (proj2 signs)))
    (proj1 slope_range).
  Let at_c (w : X -> R) (z : Fine m) : R := w (centre m z).
  Let b := (1 + slope phi) * L_r k.

  Lemma bonus_range : 0 <= b <= (1 + L_phi k) * L_r k.
  Proof. pose proof slope_range. pose proof (proj1 signs). unfold b. nra. Qed.

  Lemma limit_law_is_law : is_law mu.
  Proof. apply (mixes P phi). Qed.

  Lemma as_limit w g : tends w g -> has_limit m (at_c w) g.
  Proof. apply limits_agree. Qed.

  Lemma diam_lifted : lift m (at_c diam) = diam.
  Proof.
    extensionality s. exact (f_equal (fun x => side (fst x)) (centre_leaf _ _ _ _ _ _ _ s)).
  Qed.

  Lemma diam_observable : observable diam.
  Proof. rewrite <- diam_lifted. laws. Qed.

  Lemma diam_b_is : diam_b m mu = mu diam.
  Proof. apply (law_ext mu). intros. apply cell_diam_at. Qed.

  Lemma mean_diam_below : exists s, mu diam <= diam s.
  Proof.
    destruct (largest_leaf k Q h) as [s top]. exists s.
    apply law_le; auto using limit_law_is_law, diam_observable.
  Qed.

  Lemma mean_diam_above x : (forall s, x <= diam s) -> x <= mu diam.
  Proof. apply law_ge; auto using limit_law_is_law, diam_observable. Qed.

  (** The bonus covers the difference between a state and its fine cell's representative. *)
  Lemma reward_near_centre s : Rabs (r s - lift m (at_c r) s) <= b * diam s.
  Proof.
    destruct (mb_lipschitz _ _ _ _ assume) as (rho_A & joint & policies).
    set (c := centre m (fine_of m s)). eapply Rle_trans; [apply (joint s c)|].
    assert (state_distance Q s c <= diam s).
    { apply same_cell_near, (cells_nest Q _ _ _ _ (depth_le_finest k Q h s)).
      symmetry. apply representative_shares. }
    pose proof (proj2 (policies phi) s c). pose proof slope_range. pose proof (proj1 signs).
    assert (state_distance Q s c + rho_A (act P phi s) (act P phi c) <= (1 + slope phi) * diam s)
      by nra.
    unfold b. fold c. nra.
  Qed.

  Notation reward := (index_reward k Q h (slope phi) r).

  Lemma index_reward_range s : r s <= reward s <= r s + b * diam s.
  Proof.
    pose proof bonus_range. pose proof (side_range (depth k Q h s)).
    pose proof (reward_range _ _ M s (act P phi s)). unfold index_reward, earned, leaf_diam. fold b.
    destruct clipped; [split; [apply Rmin_glb | apply Rmin_l]|]; nra.
  Qed.

  Lemma index_reward_lifted s : r s <= lift m (at_c reward) s <= r s + 2 * b * diam s.
  Proof.
    pose proof (reward_near_centre s) as near%abs_le.
    pose proof (f_equal (fun f => f s) diam_lifted) as same. unfold lift, at_c in *.
    split; [|pose proof (index_reward_range (centre m (fine_of m s))) as E; rewrite same in E; lra].
    unfold index_reward. fold b. rewrite same.
    destruct clipped; [apply Rmin_glb; [|apply reward_range]|]; lra.
  Qed.

  Lemma is_on_the_cube : on_the_cube M (act P phi) mu m k (volume Q).
  Proof.
    pose proof (confidence_ge_1 k V) as large. pose proof signs as (_ & ? & ? & _). split.
    - exact signs.
    - apply volume_law.
    - intros z. unfold m. rewrite cell_diam_at_centre. unfold leaf_diam.
      erewrite <- same_cell_volume. apply law_ext. intros s. apply indicator_iff, same_owner.
    - exists (coordinates Q). split; [apply inside_cube|]. intros s.
      destruct (mb_smooth _ _ _ _ assume phi s) as (F & smooth & density). exists F. split; auto.
      intros before after A B size. destruct (smooth before after A B size) as (g & G & E).
      exists g. split; auto. revert G. apply slope_at_most_weaken.
      pose proof (Rmax_l 1 (sqrt (INR (d_S k) / 12))). apply div_le; nra.
    - apply (mb_visits _ _ _ _ assume).
    - exists (confidence k). split; [lra|]. intros z. unfold cell_diam.
      generalize (owner m z). cbn [level radius Active m model_of]. intros s deep.
      destruct (count_limits k Q large h s) as [[? | enough] _]; [tauto|].
      eexists. split; [exact enough|]. unfold row_radius. destruct (visits k Q h s).
      + pose proof (N_min_large k large (depth k Q h s)). simpl in enough. lra.
      + unfold eta, leaf_diam. cbn [with_slope L_phi L_p C_p d_S]. fold (side (depth k Q h s)).
        pose proof slope_range. pose proof (side_range (depth k Q h s)).
        apply Rplus_le_compat_l, Rmult_le_compat_r; nra.
  Qed.

  Lemma policy_mixes : ergodic (chain M (act P phi)) mu (C_erg k) (alpha k).
  Proof. destruct (same_mixing _ V) as [-> ->]. apply mixes. Qed.

  Lemma kappa_at_most_1 : kappa' k <= 1.
  Proof. apply (kappa_range is_on_the_cube policy_mixes). Qed.

  Lemma span_constant_large : 18 <= C_eta k * C_V k.
  Proof.
    pose proof (C_eta_large is_on_the_cube).
    pose proof (C_V_at_least_6 is_on_the_cube policy_mixes).
    pose proof signs as (_ & _ & ? & _). nra.
  Qed.

  Hypothesis held : holds_kernel k Q h (slope phi) (chain M (act P phi)).

  Lemma limit_range w W g : (forall s s', w s - w s' <= W) -> tends w g ->
    mu (lift m (at_c w)) <= g <= mu (lift m (at_c w)) + C_eta k * (W * C_V k / 4) * mu diam.
  Proof.
    intros narrow limit%as_limit. assert (good : on_model_event M (act P phi) mu m k).
    { split; [split; [apply mixes | apply policy_mixes] | now apply event_agrees]. }
    destruct (limit_near_mean good is_on_the_cube (at_c w) W) as (? & same & range).
    - intros. apply narrow.
    - now rewrite (limit_unique _ _ _ _ limit same), <- diam_b_is.
  Qed.

  Lemma mean_range f c : observable f -> (forall s, f s <= r s + c * diam s) ->
    mu f <= J + c * mu diam.
  Proof.
    pose proof limit_law_is_law as L. pose proof diam_observable. pose proof (proj1 (mixes P phi)).
    intros. unfold average_reward. rewrite <- (law_scale mu L), <- (law_add mu L) by laws.
    apply law_mono; laws.
  Qed.

  Lemma index_reward_span x : (forall s, diam s <= x) ->
    forall s s', reward s - reward s' <= 1 + b * x.
  Proof.
    intros small s s'. pose proof bonus_range. specialize (small s).
    generalize (index_reward_range s) (index_reward_range s')
      (reward_range _ _ M s (act P phi s)) (reward_range _ _ M s' (act P phi s')).
    unfold earned. nra.
  Qed.

  Lemma index_above_gain g : tends reward g -> J <= g.
  Proof.
    intros [low _]%(limit_range _ _ _ (index_reward_span 1 (fun s => proj2 (side_range _)))).
    eapply Rle_trans; [|exact low].
    apply (law_mono mu); [apply limit_law_is_law | apply mixes | laws | apply index_reward_lifted].
  Qed.

  (** Lemma A.8 holds without the clip, once the bonus is at most 1. *)
  Lemma index_near_gain x g : (forall s, diam s <= x) -> (1 + L_phi k) * L_r k * x <= 1 ->
    tends reward g -> g <= J + C_ub k * mu diam.
  Proof.
    intros small bonus limit. pose proof bonus_range.
    assert (0 <= mu diam) by (apply mean_diam_above; intros; left; apply side_range).
    apply (limit_range _ 2) in limit.
    - pose proof (mean_range (lift m (at_c reward)) (2 * b) ltac:(laws)
        (fun s => proj2 (index_reward_lifted s))). unfold C_ub. nra.
    - intros s s'.
      generalize (index_reward_span x small s s') (small s) (side_range (depth k Q h s)).
      unfold leaf_diam. nra.
  Qed.

  (** Against the undivided diameter D it holds at once, and with room to spare. *)
  Lemma index_near_gain_undivided D g : tends diam D -> tends reward g ->
    g <= J + (C_ub k - C_eta k * C_V k / 4) * D.
  Proof.
    intros limit_D limit_g. pose proof bonus_range. pose proof span_constant_large.
    assert (0 <= mu diam) by (apply mean_diam_above; intros; left; apply side_range).
    assert (mu diam <= D).
    { rewrite <- diam_lifted. apply (limit_range diam 1); auto. intros s s'. unfold leaf_diam.
      generalize (side_range (depth k Q h s)) (side_range (depth k Q h s')). lra. }
    destruct (limit_exists k Q h (slope phi) ltac:(apply signs) ltac:(apply signs)
      (proj1 slope_range) r) as [g_0 limit_0].
    assert (g <= g_0 + b * D).
    { apply (limit_subadditive m (at_c reward) (at_c r) (at_c diam)); auto using as_limit; [lra|].
      intros z. apply index_reward_range. }
    apply (limit_range _ 1) in limit_0.
    - assert (mu (lift m (at_c r)) <= J + b * mu diam).
      { apply mean_range; [laws|]. intros s. pose proof (reward_near_centre s) as ?%abs_le. lra. }
      unfold C_ub. nra.
    - intros. apply unit_span.
  Qed.
End OnePolicy.
