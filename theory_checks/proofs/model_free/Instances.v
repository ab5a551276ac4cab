(** The hypotheses can be met: two policies in a two-state MDP, for 2^40 steps. *)
From Coq Require Import Classical_Prop.
From PZRL Require Import ergodic.TwoStates model_free.Enclosures model_free.Regret.
From PZRL Require Import model_free.Existence model_free.EndToEnd.

Definition two_policies : problem two bool 2 (1 / 2).
Proof.
  refine (Build_problem two bool _ _ bool example always (fun a => coin (2 * chance a)) _).
  intros a. apply example_ergodic. destruct a; lra.
Defined.

Definition given (T : nat) : inputs :=
  Build_inputs 2 (1 / 2) (c_d_corrected T (1 / 10)) 1 T (1 / 10).
Definition pair_class (T : nat) : policy_class := class_of (given T) two_policies differ.

Lemma given_valid T : (1 <= T)%nat -> valid (given T).
Proof. split; simpl; auto; lra. Qed.

Lemma pair_metric : metric_of_theorem_4_1 two_policies differ 1.
Proof.
  exists differ, (1 / 2), (1 / 4). pose proof differ_metric.
  split; [auto | split; [apply example_reward | split; [apply example_transition | left]]].
  split; [auto | split; [intros; apply Rle_refl|]]. unfold L_J, m_star.
  assert (steps : (ceil_log 2 (1 / 2) <= 1)%nat) by (apply ceil_log_spec; lra).
  apply le_INR in steps. rewrite S_INR. simpl (INR 1) in steps. lra.
Qed.

Lemma pair_covered eps P : 0 <= eps -> covering_at_most differ eps P 2.
Proof.
  exists (eq true :: eq false :: nil). repeat split; [| |simpl; lra].
  - repeat apply Forall_cons; auto; now intros x y <- <-.
  - intros x _. exists (eq x). destruct x; simpl; auto.
Qed.

Lemma pair_zooming T : zooming (pair_class T) (c_z (given T)) 0 2 2.
Proof.
  split; [lra|]. intros gamma range. rewrite Ropp_0, Rpower_O, Rmult_1_r by lra.
  split; apply pair_covered; unfold c_z; simpl; lra.
Qed.

Lemma pair_gaps T : @gap (pair_class T) true = 0 /\ @gap (pair_class T) false = 3 / 8.
Proof.
  assert (J : forall phi, @gain (pair_class T) phi = if phi then 7 / 8 else 1 / 2)
    by (intros []; cbv -[Rplus Rminus Rmult Rdiv IZR]; lra).
  assert (upper : forall x, (exists phi : pair_class T, x = gain phi) -> x <= 7 / 8)
    by (intros x [[] ->]; rewrite J; lra).
  enough (J_star (pair_class T) = 7 / 8) by (unfold gap; rewrite !J; lra).
  apply Rle_antisym; [apply sup_le; auto; exists (7 / 8) | apply sup_ge; [now exists (7 / 8)|]];
    exists true; now rewrite J.
Qed.

Lemma an_oracle : exists oracle, is_oracle differ oracle.
Proof.
  exists (fun radius members =>
    if decide (covered differ radius members false)
    then if decide (covered differ radius members true) then None else Some true
    else Some false).
  intros radius members. cases; auto. now intros [].
Qed.

Lemma pair_agent T every_step : (1 <= T)%nat ->
  exists a, follows_pzrl_mf (given T) two_policies differ a every_step.
Proof.
  intros HT. destruct an_oracle as [oracle sound].
  exact (some_agent _ _ (given T) _ _ _ _ _ _ _ (given_valid T HT) pair_metric (pair_zooming T)
    (inhabits true) sound).
Qed.

(** Under either schedule there is an agent, with a trajectory on the good event. Playing the worse
    policy throughout would cost 3 T / 8, and the bound on the regret is below T / 4. *)
Theorem a_good_run every_step : exists T a w, let k := given T in
  INR T = 2 ^ 40 /\ metric_of_theorem_4_1 two_policies differ (L_gain k) /\
  zooming (pair_class T) (c_z k) 0 2 2 /\
  follows_pzrl_mf k two_policies differ a every_step /\ plays_in_episodes (choice a) T /\
  good_run k (run_of k two_policies differ a w) /\
  (exists t phi, (1 <= plays (choice a w) t phi)%nat /\
                 concentrated k (run_of k two_policies differ a w) t phi) /\
  @gap (pair_class T) true = 0 /\ @gap (pair_class T) false = 3 / 8 /\
  0 <= rate k 0 2 2 <= INR T / 4.
Proof.
  assert (exists T, INR T = 2 ^ 40) as [T long] by (exists (2 ^ 40)%nat; apply pow_INR).
  assert (HT : (1 <= T)%nat) by (apply INR_le; rewrite long; simpl; lra).
  destruct (pair_agent T every_step HT) as [a follows]. pose proof (given_valid T HT) as V.
  destruct (outer_escapes _ (next_state_law _ _) _ _ _ _ _ (likely V follows true)) as [w calm];
    [simpl; lra|].
  assert (close : forall t phi, (t <= T)%nat -> (1 <= plays (choice a w) t phi)%nat ->
    concentrated (given T) (run_of (given T) two_policies differ a w) t phi).
  { intros t phi ? ?. apply NNPP. intros far. apply calm. now exists t, phi. }
  exists T, a, w. intros k. pose proof (in_episodes follows). pose proof pair_metric.
  do 5 (split; [assumption || apply pair_zooming|]). split; [|split].
  - split; auto; [now apply class_is_lipschitz | exists every_step; apply follows|].
    intros t phi Ht _. apply close. now apply Nat.lt_le_incl.
  - assert (1 <= plays (choice a w) 1 (choice a w O))%nat
      by (unfold plays; simpl; now rewrite decide_yes).
    eauto.
  - do 2 (split; [apply pair_gaps|]).
    cbv [rate k given c_z mixing confidence c_d_corrected exp2 Rpower
         C_mix alpha_mix c_d L_gain horizon delta].
    rewrite long. evaluate.
Qed.

(** With T = 1000 and d = 1 the sum has four levels, and 2^4 is not T^(1/3). *)
Theorem four_levels : gap_levels 1000 1 = 4%nat /\ over_levels 4 (1 + 1) = 340.
Proof.
  split; [apply (gap_levels_is 4); unfold log2; evaluate|].
  unfold over_levels. cbn [sum]. change (1 + 1) with (INR 2). rewrite <- !mult_INR, !exp2_INR.
  simpl. lra.
Qed.
