(** What the two likely events share: unions over cells and over played policies.

    The class may be infinite, so a policy is named by the time of its first play. *)
From PZRL Require Export mb_regret.Lemmas model_free.Fluctuation.

Section Unions.
  Context {X : space} {next : trajectory X -> nat -> functional X} {T : nat} {s_0 : X}.
  Hypothesis next_law : forall w t, is_law (next w t).
  Notation chance := (chance_at_most next T s_0).

  Lemma chance_among {A} (l : list A) (E : A -> trajectory X -> Prop) p q :
    (forall a, In a l -> chance (E a) p) -> INR (length l) * p <= q ->
    chance (fun w => exists a, In a l /\ E a w) q.
  Proof.
    revert q. induction l as [|a l IH]; intros q each total.
    - apply chance_never; [auto | now intros w (a & [] & _) | simpl in total; lra].
    - eapply (chance_union _ next_law); [apply (each a); now left | apply IH, Rle_refl | |].
      + auto with datatypes.
      + intros w (b & [-> | ?] & ?); eauto.
      + cbn [length] in total. rewrite S_INR in total. lra.
  Qed.

  Lemma chance_below n (E : nat -> trajectory X -> Prop) p :
    (forall i, (i < n)%nat -> chance (E i) p) ->
    chance (fun w => exists i, (i < n)%nat /\ E i w) (INR n * p).
  Proof. rewrite <- sum_const. now apply chance_some. Qed.
End Unions.

Section Names.
  Context {X : space} {Policy : Type} (learner : trajectory X -> nat -> Policy).

  (** From the time [first] on, the plays of the policy that was played then. *)
  Definition replays (first : nat) (w : trajectory X) (t : nat) : Prop :=
    (first <= t)%nat /\ learner w t = learner w (Nat.min first t).

  Lemma replays_known first : adapted learner -> adapted (replays first).
  Proof.
    intros known t w v A. unfold replays.
    now rewrite (known t w v A), (known (Nat.min first t) w v)
      by (apply (agree_less w v t); auto; lia).
  Qed.

  Lemma played_has_name w t phi : (1 <= plays (learner w) t phi)%nat ->
    exists first, (first < t)%nat /\ forall u, replays first w u <-> learner w u = phi.
  Proof.
    intros (first & early & <- & none)%count_first. exists first. split; auto. intros u.
    unfold replays. destruct (Nat.le_gt_cases first u); [rewrite Nat.min_l by auto; tauto|].
    pose proof (count_none _ _ none u). intuition lia.
  Qed.
End Names.

(** A tail of exp(- n log(T / delta)) pays for a union over T^(n - 1) events, 12 times over. *)
Lemma tail_pays_for_union (k : mb_inputs) n : valid_mb k ->
  INR (horizon k) ^ n * exp (- (INR (S n) * ln (INR (horizon k) / delta k))) <= delta k / 12.
Proof.
  intros [_ _ _ HT%le_INR Hd _]. set (T := INR (horizon k)) in *. simpl in HT.
  rewrite Ropp_mult_distr_r, exp_multiple, exp_Ropp, exp_ln by (apply Rdiv_lt_0_compat; lra).
  replace (/ (T / delta k)) with (delta k / T) by (field; lra). cbn [pow].
  rewrite <- Rmult_assoc, (Rmult_comm (T ^ n)), Rmult_assoc, <- Rpow_mult_distr.
  replace (T * (delta k / T)) with (delta k) by (field; lra).
  assert (0 <= delta k / T <= delta k / 12) by (split; [apply le_div | apply div_le]; nra).
  pose proof (pow_le_1 (delta k) n ltac:(lra)). nra.
Qed.
