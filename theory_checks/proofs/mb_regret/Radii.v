(** On the model event and the visit event, the radii of both agents are [well_behaved]. *)
From PZRL Require Export mb_regret.Floors.

Section Radii.
  Context {X : space} {Policy : Type} {k : mb_inputs} {Q : cube X (d_S k)}.
  Context {P : problem X Policy (C_mix k) (alpha_mix k)} {distance : Policy -> Policy -> R}.
  Context {slope : Policy -> R} {every_step : bool} {w : trajectory X}.
  Context {played : nat -> Policy} {active : nat -> list Policy}.
  Notation Phi := (class_of k P distance).
  Context (assume : mb_assumptions k Q P slope) (class : lipschitz Phi (L_gain k)).
  Context (held : kernels_held k Q P slope w played) (even : visits_even k Q P w played).
  Let V := mb_valid _ _ _ _ assume.
  Let large := confidence_ge_1 k V.
  Notation T := (horizon k).
  Notation L := (ln (INR T / delta k)).
  Notation N := (plays played).
  Notation p := (2 * d_S k + 2)%nat.
  Notation pay := (fun phi => earned (mdp_of P) (act P phi)).
  Notation past := (history_of w played).
  Notation diam t phi := (leaf_diam k Q (past t phi)).
  Notation zooms := (zooms_with k Q distance slope pay every_step w played active).

  Lemma c_plays_large : 2 * c_d k <= c_plays k.
  Proof.
    pose proof (kappa_at_most_1 assume (played O) nil). pose proof (mb_c_d _ V).
    assert (0 < kappa' k) by apply V. pose proof (pow2_ge_0 (mixing k / kappa' k)).
    assert (2 * c_d k <= 2 * c_d k / kappa' k) by (apply le_div; nra). unfold c_plays. lra.
  Qed.

  Lemma C_ub_large : 9 <= C_eta k * C_V k / 2 <= C_ub k.
  Proof.
    pose proof (span_constant_large assume (played O) nil).
    pose proof (bonus_range assume (played O)). unfold C_ub. lra.
  Qed.

  Lemma shared_signs : 1 <= confidence k <= c_plays k * L /\ 1 <= C_ub k + L_gain k.
  Proof.
    pose proof c_plays_large. pose proof C_ub_large. pose proof (log_term_large k V).
    pose proof (mb_L_J _ V). pose proof (mb_c_d _ V). repeat split; auto; unfold confidence; nra.
  Qed.

  (** The balls cover the class and every index is optimistic, so the chosen one is at least J*. *)
  Lemma gap_of_the_chosen ball error u (phi := played u) (h := past u phi) :
    zooms ball error -> (u < T)%nat -> starts played u ->
    exists g, tends_to k Q h (slope phi) (index_reward k Q h (slope phi) (pay phi)) g /\
      @gap Phi phi <= g - average_reward P phi + 2 * error + L_gain k * ball u phi.
  Proof.
    intros (value & alg & limits) Hu new. destruct (limits u phi Hu) as (g & limit & near%abs_le).
    exists g. split; auto. apply gap_at_most. intros psi.
    destruct (covers_at_episode_starts _ _ _ _ _ _ _ _ alg u psi Hu new)
      as (other & member & inside).
    pose proof (gain_in_ball class _ _ _ (mb_L_J _ V) inside) as close.
    pose proof (proj2 (chooses _ _ _ _ _ _ _ alg u Hu new) other member) as less.
    destruct (limits u other Hu) as (g' & limit' & near'%abs_le).
    apply (index_above_gain assume) in limit'; [|apply held; lia].
    cbn [at_most gain class_of] in *. fold phi in less. lra.
  Qed.

  Lemma diam_slowly t phi s x : 0 < x <= 1 ->
    INR (N t phi) * x ^ (d_S k + 2) <= confidence k -> x <= diam t phi s.
  Proof. rewrite <- (history_length w). now apply leaves_shrink_slowly. Qed.

  Lemma below_a_leaf t phi s x : (t < T)%nat -> 0 <= x <= diam t phi s ->
    INR (N t phi) * (x / 2) ^ p <= c_plays k * L.
  Proof.
    intros Ht below. eapply Rle_trans; [|apply (leaves_shrink assume even phi t s); lia].
    apply Rmult_le_compat_l; [apply pos_INR | apply pow_incr; lra].
  Qed.

  (** * The exact agent *)

  Notation exact_ball := (fun t phi => limit_law P phi (diam t phi)).

  Lemma settled_diam_range : 0 < settled_diam k <= 1 /\ (1 + L_phi k) * L_r k * settled_diam k <= 1.
  Proof.
    pose proof (bonus_range assume (played O)). set (b := (1 + L_phi k) * L_r k) in *.
    assert (0 < settled_diam k).
    { apply Rmin_pos; [fold b; apply Rinv_0_lt_compat; lra|].
      apply Rdiv_lt_0_compat; [apply sqrt_lt_R0 | exact (@mixing_positive _ _ _ P (played O))].
      pose proof (mb_c_d _ V). assert (0 < kappa' k) by apply V. nra. }
    assert (settled_diam k <= / (1 + b)) by apply Rmin_l.
    pose proof (Rinv_r (1 + b) ltac:(lra)). nra.
  Qed.

  Lemma settling_power :
    settling_radius k ^ (d_S k + 2) * (2 * c_plays k) = c_d k * (settled_diam k / 2) ^ p.
  Proof.
    pose proof c_plays_large. pose proof (mb_c_d _ V). pose proof settled_diam_range.
    unfold settling_radius. rewrite power_of_root; [field; lra | | lia].
    apply Rmult_lt_0_compat; [apply Rdiv_lt_0_compat | apply pow_lt]; lra.
  Qed.

  Lemma settling_range : 0 < settling_radius k <= 1.
  Proof.
    split; [apply exp_pos|]. apply (pow_le_inv _ _ (d_S k + 2)); [lra | lia |]. rewrite pow1.
    pose proof c_plays_large. pose proof (mb_c_d _ V). pose proof settled_diam_range.
    pose proof settling_power. pose proof (pow_le_1 (settled_diam k / 2) p ltac:(lra)). nra.
  Qed.

  Lemma cells_have_settled t phi : (t < T)%nat -> settled k (settling_radius k) (N t phi) ->
    (1 <= N t phi)%nat /\ forall s, diam t phi s <= settled_diam k.
  Proof.
    unfold settled, episode_length. intros Ht late. pose proof settling_range.
    assert (some : (1 <= N t phi)%nat).
    { destruct (N t phi); [|lia]. pose proof (pow_le_1 (settling_radius k) (d_S k + 2)).
      pose proof large. simpl INR in late. lra. }
    split; auto. intros s. rewrite Nat.max_r, plus_INR in late by auto. apply INR_ge_1 in some.
    pose proof c_plays_large. pose proof (mb_c_d _ V). pose proof settled_diam_range.
    enough (diam t phi s / 2 <= settled_diam k / 2) by lra. apply (pow_le_inv _ _ p); [lra | lia |].
    apply (Rmult_le_reg_l (INR (N t phi))); [lra|].
    eapply Rle_trans; [apply (leaves_shrink assume even); lia|].
    apply (Rmult_le_reg_l (c_d k)); [lra|]. apply (Rmult_lt_compat_l (c_plays k)) in late; [|lra].
    pose proof (f_equal (Rmult (INR (N t phi))) settling_power). unfold confidence in late. lra.
  Qed.

  Lemma exact_choice u : zooms exact_ball 0 -> (u < T)%nat -> starts played u ->
    (forall s, diam u (played u) s <= settled_diam k) ->
    @gap Phi (played u) <= (C_ub k + L_gain k) * exact_ball u (played u).
  Proof.
    intros run Hu new small. destruct (gap_of_the_chosen _ _ u run Hu new) as (g & limit & ?).
    apply (index_near_gain assume _ _ (held u _ ltac:(lia)) _ _ small (proj2 settled_diam_range))
      in limit. lra.
  Qed.

  Lemma exact_behaves :
    zooms exact_ball 0 -> @well_behaved Phi k played exact_ball (settling_radius k).
  Proof.
    intros run. split; cbn [policy class_of].
    - exact (conj settling_range shared_signs).
    - intros t phi x _ range few. apply (mean_diam_above assume). intros. now apply diam_slowly.
    - intros t phi Ht. destruct (mean_diam_below assume phi (past t phi)) as [s ?].
      apply (below_a_leaf t phi s); auto. split; auto.
      apply (mean_diam_above assume). intros. left. apply side_range.
    - intros u Hu new [_ ?]%cells_have_settled; auto using exact_choice.
    - intros u t phi Ht (before & _ & _ & _ & few) [some small]%cells_have_settled; [|lia].
      pose proof (@limit_law_is_law _ _ _ P phi) as law. pose proof (diam_observable assume phi).
      unfold Rdiv. rewrite Rmult_comm, <- (law_scale _ law) by auto. apply law_mono; try laws.
      intros s. rewrite Rmult_comm. apply (leaves_at_most_halve assume even); auto; [lia|].
      cbn [policy class_of] in few. unfold episode_length in few. rewrite Nat.max_r in few by auto.
      apply le_INR in few. rewrite plus_INR in few. lra.
  Qed.

  (** * The corrected agent *)

  Lemma no_earlier_radius ball t phi :
    episodes played t phi = O -> earlier_radius played ball t phi = 0.
  Proof.
    unfold episodes. induction t; auto. simpl. destruct decide; intros; [lia | apply IHt; lia].
  Qed.

  Lemma earlier_radius_is ball u t phi :
    @latest Phi played u t phi -> earlier_radius played ball t phi = ball u phi.
  Proof.
    unfold latest, episodes. cbn [policy class_of]. intros (before & new & chosen & one & _).
    induction before as [|t before IH]; simpl in *; [now rewrite decide_yes|].
    pose proof (count_grows _ _ (fun u => starts played u /\ played u = phi) before) as more.
    simpl in more. rewrite decide_yes in more by auto. destruct decide; [lia | apply IH; lia].
  Qed.

  Lemma least_diam_spec :
    0 < least_diam k <= 1 /\ INR T * least_diam k ^ (d_S k + 2) <= confidence k.
  Proof.
    assert (0 < least_diam k) by (apply Rmin_pos; [lra | apply exp_pos]).
    repeat split; [auto | apply Rmin_l |]. pose proof (INR_ge_1 T ltac:(destruct V; lia)).
    pose proof large. replace (confidence k) with (INR T * (confidence k / INR T)) by (field; lra).
    apply Rmult_le_compat_l; [lra|]. rewrite <- (power_of_root (_ / _) (d_S k + 2)).
    - apply pow_incr. split; [lra | apply Rmin_r].
    - apply Rdiv_lt_0_compat; lra.
    - lia.
  Qed.

  Section Corrected.
    Context (ball : nat -> Policy -> R) (run : zooms ball (tolerance k)) (fine : fine_tolerance k).
    Hypothesis rule : forall t phi, (t < T)%nat ->
      exists D, computed_diameter k Q slope (past t phi) phi D /\
                ball t phi = Rmax D (earlier_radius played ball t phi / 2).

    Lemma corrected_slowly t phi x : (t < T)%nat -> 0 < x <= 1 ->
      INR (N t phi) * x ^ (d_S k + 2) <= confidence k -> x <= ball t phi.
    Proof.
      intros Ht range few. destruct (rule t phi Ht) as (D & (_ & s & _ & ? & _) & ->).
      pose proof (diam_slowly t phi s x range few). eapply Rle_trans; [|apply Rmax_l]. lra.
    Qed.

    (** The plays at most double in an episode, which halves the bound on the radius by less. *)
    Lemma corrected_shrinks t phi : (t < T)%nat ->
      0 <= ball t phi <= 1 /\ INR (N t phi) * (ball t phi / 2) ^ p <= c_plays k * L.
    Proof.
      induction t as [t IH] using (well_founded_induction Wf_nat.lt_wf). intros Ht.
      destruct (rule t phi Ht) as (D & (_ & s & s' & between) & ->).
      generalize (side_range (depth k Q (past t phi) s)) (side_range (depth k Q (past t phi) s')).
      fold (diam t phi s) (diam t phi s'). intros ? ?.
      apply Rmax_case_strong; intros larger; [split; [|apply (below_a_leaf t phi s')]; auto; lra|].
      destruct run as (? & alg & _).
      destruct (@latest_exists Phi k played t phi (persists _ _ _ _ _ _ _ alg))
        as [[_ none] | [u last]]; [lia | rewrite no_earlier_radius in larger by auto; lra |].
      rewrite (earlier_radius_is _ _ _ _ last). destruct last as (before & _ & _ & _ & few).
      destruct (IH u before ltac:(lia)) as [range small]. split; [lra|].
      cbn [policy class_of] in few. unfold episode_length in few. pose proof shared_signs.
      unfold Rdiv at 1. rewrite Rpow_mult_distr.
      pose proof (pow_le_1 (ball u phi / 2) p ltac:(lra)). pose proof (pos_INR (N t phi)).
      pose proof (pow_antitone (/ 2) 1 p ltac:(lra) ltac:(lia)) as half. rewrite pow_1 in half.
      apply Rle_trans with (INR (N t phi) * ((ball u phi / 2) ^ p * / 2));
        [apply Rmult_le_compat_l; nra|].
      assert (N t phi <= 1 \/ N t phi <= N u phi + N u phi)%nat as [E%le_INR | E%le_INR] by lia.
      - change (INR 1) with 1 in E. nra.
      - rewrite plus_INR in E. nra.
    Qed.

    (** What Lemma A.8 has to spare absorbs the errors of both limits. *)
    Lemma corrected_choice u : (u < T)%nat -> starts played u ->
      @gap Phi (played u) <= (C_ub k + L_gain k) * ball u (played u).
    Proof.
      intros Hu new. destruct (gap_of_the_chosen _ _ u run Hu new) as (g & limit & gap_small).
      set (phi := played u) in *. destruct least_diam_spec as [range few]. pose proof C_ub_large.
      assert (least_diam k <= ball u phi).
      { apply corrected_slowly; auto. pose proof (plays_le_time played u phi).
        pose proof (lt_INR _ _ Hu). pose proof (pow_lt _ (d_S k + 2) (proj1 range)). nra. }
      destruct (rule u phi Hu) as (D & ((D' & limit_D & near%abs_le) & _) & E).
      assert (D <= ball u phi) by (rewrite E; apply Rmax_l).
      apply (index_near_gain_undivided assume _ _ (held u _ ltac:(lia)) _ _ limit_D) in limit.
      destruct fine as [sign small]. apply (Rmult_le_compat_r (C_ub k)) in small; [|lra].
      replace (least_diam k / C_ub k * C_ub k) with (least_diam k) in small by (field; lra).
      set (spare := C_eta k * C_V k / 4) in *. assert (4 <= spare <= C_ub k) by (unfold spare; lra).
      assert ((C_ub k - spare) * D' <= (C_ub k - spare) * (ball u phi + tolerance k))
        by (apply Rmult_le_compat_l; lra).
      assert (2 * tolerance k <= spare * tolerance k) by (apply Rmult_le_compat_r; lra).
      assert (1 * ball u phi <= spare * ball u phi) by (apply Rmult_le_compat_r; lra). lra.
    Qed.

    Lemma corrected_behaves : @well_behaved Phi k played ball 1.
    Proof.
      split; cbn [policy class_of].
      - split; [lra | apply shared_signs].
      - exact corrected_slowly.
      - intros. now apply corrected_shrinks.
      - intros. now apply corrected_choice.
      - intros u t phi Ht last _. destruct (rule t phi Ht) as (D & _ & ->).
        rewrite (earlier_radius_is _ _ _ _ last). apply Rmax_r.
    Qed.
  End Corrected.
End Radii.
