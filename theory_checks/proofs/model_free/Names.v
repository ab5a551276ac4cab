(** The class may be infinite, so a union bound names a policy by the time of its first play. *)
From PZRL Require Export model_free.Fluctuation.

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

  Lemma first_play_names w first : plays (learner w) first (learner w first) = O ->
    forall u, replays first w u <-> learner w u = learner w first.
  Proof.
    intros none u. unfold replays.
    destruct (Nat.le_gt_cases first u); [rewrite Nat.min_l by auto; tauto|].
    pose proof (count_none _ _ none u). intuition lia.
  Qed.

  Lemma played_has_name w t phi : (1 <= plays (learner w) t phi)%nat ->
    exists first, (first < t)%nat /\ forall u, replays first w u <-> learner w u = phi.
  Proof.
    intros (first & early & <- & none)%count_first. exists first. auto using first_play_names.
  Qed.
End Names.
