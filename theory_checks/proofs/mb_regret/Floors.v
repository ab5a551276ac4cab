(** A floor on a policy's radius and a cap on its plays, from four facts that both agents share. *)
From PZRL Require Export mb_regret.Shrinking model_free.Accounts.

Lemma plays_le_time {Policy} (played : nat -> Policy) t phi : INR (plays played t phi) <= INR t.
Proof. apply le_INR, count_bound. Qed.

Section Floors.
  Context {Phi : policy_class} (k : mb_inputs) (played : nat -> Phi).
  Context (ball : nat -> Phi -> R) (rho_0 : R).
  Notation T := (horizon k).
  Notation N := (plays played).
  Notation p := (2 * d_S k + 2)%nat.
  Notation A := (c_plays k * ln (INR T / delta k)).

  (** The latest episode of phi before time t began at time u. *)
  Definition latest (u t : nat) (phi : Phi) : Prop :=
    (u < t)%nat /\ starts played u /\ played u = phi /\
    episodes played t phi = S (episodes played u phi) /\
    (N t phi <= N u phi + episode_length (N u phi))%nat.

  Lemma latest_exists t phi : episodic played T -> (t <= T)%nat ->
    N t phi = O /\ episodes played t phi = O \/ exists u, latest u t phi.
  Proof.
    intros E Ht. destruct (last_choice _ _ E t phi Ht) as [? | (u & ? & ? & ? & ?)]; [left; lia|].
    right. exists u. repeat split; auto; lia.
  Qed.

  (** An episode that begins with n plays could take the radius below rho_0. *)
  Definition settled (n : nat) : Prop :=
    confidence k < INR (n + episode_length n) * rho_0 ^ (d_S k + 2).

  Record well_behaved : Prop := {
    behaved_signs : 0 < rho_0 <= 1 /\ 1 <= confidence k <= A /\ 1 <= C_ub k + L_gain k;
    shrinks_slowly : forall t phi x, (t < T)%nat -> 0 < x <= 1 ->
      INR (N t phi) * x ^ (d_S k + 2) <= confidence k -> x <= ball t phi;
    shrinks : forall t phi, (t < T)%nat -> INR (N t phi) * (ball t phi / 2) ^ p <= A;
    chosen_when_large : forall u, (u < T)%nat -> starts played u -> settled (N u (played u)) ->
      gap (played u) <= (C_ub k + L_gain k) * ball u (played u);
    at_most_halves : forall u t phi, (t < T)%nat -> latest u t phi -> settled (N u phi) ->
      ball u phi / 2 <= ball t phi }.

  Definition floor_of (phi : Phi) : R := Rmin (gap phi / c_z_b k) rho_0.

  Context (class : lipschitz Phi (L_gain k)) (persistent : episodic played T) (W : well_behaved).

  Lemma floor_range phi : 0 <= floor_of phi <= rho_0.
  Proof.
    pose proof (behaved_signs W). pose proof (gap_range class phi). split; [|apply Rmin_r].
    apply Rmin_glb; [apply le_div; unfold c_z_b|]; lra.
  Qed.

  Lemma floor_when_chosen u t phi : (t <= T)%nat -> latest u t phi -> settled (N u phi) ->
    floor_of phi <= ball u phi / 2.
  Proof.
    intros Ht (? & new & <- & _) late. pose proof (behaved_signs W).
    pose proof (chosen_when_large W u ltac:(lia) new late).
    eapply Rle_trans; [apply Rmin_l | apply div_le; unfold c_z_b; lra].
  Qed.

  Lemma early_or_settled t phi : (t <= T)%nat ->
    INR (N t phi) * rho_0 ^ (d_S k + 2) <= confidence k \/
    exists u, latest u t phi /\ settled (N u phi).
  Proof.
    intros Ht. pose proof (behaved_signs W).
    destruct (latest_exists t phi persistent Ht) as [[-> _] | [u last]]; [left; simpl; lra|].
    destruct (decide (settled (N u phi))) as [? | early%Rnot_lt_le]; [eauto | left].
    destruct last as (_ & _ & _ & _ & few%le_INR).
    pose proof (pow_lt rho_0 (d_S k + 2) ltac:(lra)). nra.
  Qed.

  Lemma ball_above_floor t phi : (t < T)%nat -> floor_of phi <= ball t phi.
  Proof.
    intros Ht. destruct (early_or_settled t phi) as [early | (u & last & late)]; [lia | |].
    - eapply Rle_trans; [apply floor_range | apply W; auto; apply W].
    - eapply Rle_trans; [apply (floor_when_chosen u t) | apply (at_most_halves W)]; auto. lia.
  Qed.

  Lemma plays_capped phi : INR (N T phi) * floor_of phi ^ p <= 2 * A.
  Proof.
    pose proof (behaved_signs W). pose proof (floor_range phi). pose proof (pos_INR (N T phi)).
    destruct (early_or_settled T phi) as [early | (u & last & late)]; [lia | |].
    - pose proof (pow_incr (floor_of phi) rho_0 p ltac:(lra)).
      pose proof (pow_antitone rho_0 (d_S k + 2) p ltac:(lra) ltac:(lia)). nra.
    - pose proof (floor_when_chosen u T phi (le_n _) last late).
      pose proof (pow_incr (floor_of phi) (ball u phi / 2) p ltac:(lra)).
      pose proof (pow_le_1 (floor_of phi) p ltac:(lra)). destruct last as (Hu & _ & _ & _ & few).
      pose proof (shrinks W u phi Hu). pose proof (pos_INR (N u phi)). unfold episode_length in few.
      assert (N T phi <= 1 \/ N T phi <= N u phi + N u phi)%nat as [E%le_INR | E%le_INR] by lia.
      + change (INR 1) with 1 in E. nra.
      + rewrite plus_INR in E. nra.
  Qed.
End Floors.
