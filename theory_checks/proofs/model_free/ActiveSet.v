(** The active set covers the class, only grows, and keeps its members apart. *)
From Coq Require Import Classical_Prop.
From PZRL Require Export model_free.Statements model_free.Episodes model_free.Packing.

Section Update.
  Context {Policy : Type} (rho : Policy -> Policy -> R) (radius : Policy -> R).

  Lemma update_covers old new : update rho radius old new -> forall psi, covered rho radius new psi.
  Proof. induction 1; auto. Qed.

  Lemma update_keeps old new : update rho radius old new -> incl old new.
  Proof. induction 1; intros x Hx; auto with datatypes. Qed.

  Lemma update_apart (P : Policy -> Policy -> Prop) old new :
    (forall psi phi, radius phi < rho psi phi -> P psi phi) ->
    update rho radius old new -> ForallOrdPairs P old -> ForallOrdPairs P new.
  Proof.
    intros E. induction 1 as [|psi l final outside _ IH]; auto. intros A. apply IH.
    constructor; auto. apply Forall_forall. intros phi Hphi. apply E, Rnot_le_lt.
    intros inside. apply outside. exists phi; auto.
  Qed.
End Update.

Section ActiveSet.
  Context {Policy : Type} {rho : Policy -> Policy -> R} {every_step : bool} {T : nat}.
  Context {diam : nat -> Policy -> R} {index : nat -> Policy -> extended}.
  Context {played : nat -> Policy} {active : nat -> list Policy}.
  Hypothesis alg : algorithm_1 rho every_step T diam index played active.

  Lemma active_step t : (t < T)%nat ->
    update rho (diam t) (before active t) (active t) \/ active t = before active t.
  Proof.
    destruct alg, (classic (every_step = true \/ starts played t)); auto.
  Qed.

  Lemma played_is_active t : (t < T)%nat -> In (played t) (active t).
  Proof.
    induction t; intros Ht; [apply alg; [auto | apply starts_at_0]|].
    destruct (classic (starts played (S t))); [apply alg; auto|].
    rewrite (persists _ _ _ _ _ _ _ alg t) by auto.
    destruct (active_step _ Ht) as [U | ->]; [apply (update_keeps _ _ _ _ U)|]; apply IHt; lia.
  Qed.

  Lemma played_stays_active t u : (u < t <= T)%nat -> In (played u) (before active t).
  Proof.
    induction t; intros Ht; [lia|]. simpl.
    destruct (Nat.eq_dec u t) as [-> | ?]; [apply played_is_active; lia|].
    destruct (active_step t) as [U | ->]; [|apply (update_keeps _ _ _ _ U)|]; try apply IHt; lia.
  Qed.

  (** Each policy was activated outside the ball that each earlier one had at the time. *)
  Lemma activated_outside t : (t <= T)%nat ->
    ForallOrdPairs (fun psi phi => exists u, (u < T)%nat /\ diam u phi < rho psi phi)
      (before active t).
  Proof.
    induction t; intros Ht; [constructor|]. specialize (IHt ltac:(lia)). simpl.
    destruct (active_step t Ht) as [U | ->]; auto. eapply update_apart; eauto.
  Qed.
End ActiveSet.

Theorem covers_at_every_step : covering_at_every_step.
Proof. intros ? ? ? ? ? ? ? alg t psi Ht. eapply update_covers, alg; auto. Qed.

Theorem covers_at_episode_starts : covering_at_episode_starts.
Proof. intros ? ? ? ? ? ? ? ? alg t psi Ht new. eapply update_covers, alg; auto. Qed.

Theorem episodes_counted : episode_count.
Proof. exact @episodes_exactly. Qed.
