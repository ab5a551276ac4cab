(** Algorithm 1 as a program, which shows that its runs exist. *)
From Coq Require Import Classical_Prop FunctionalExtensionality.
From PZRL Require Export model_free.Agents model_free.Plays.

(** A sequence in which each term is a function of those before it. *)
Lemma recursion {B} (start : B) : exists solve : (nat -> (nat -> B) -> B) -> nat -> B,
  forall F, (forall t h h', (forall u, (u < t)%nat -> h u = h' u) -> F t h = F t h') ->
  forall t, solve F t = F t (solve F).
Proof.
  pose (prefix := fun F : nat -> (nat -> B) -> B => fix prefix t : nat -> B :=
    match t with
    | O => fun _ => start
    | S n => fun u => if (u =? n)%nat then F n (prefix n) else prefix n u
    end).
  exists (fun F t => F t (prefix F t)). intros F local t. apply local.
  induction t; intros u Hu; [lia|]. simpl. destruct (Nat.eqb_spec u t) as [-> | ?]; auto.
  apply IHt. lia.
Qed.

Section Program.
  Context {Phi : policy_class} (k : inputs) (V : valid k) (every_step : bool) (some : Phi).
  Context (oracle : (Phi -> R) -> list Phi -> option Phi) (sound : is_oracle rho oracle).

  Fixpoint ask (radius : Phi -> R) (fuel : nat) (members : list Phi) : list Phi :=
    match fuel, oracle radius members with
    | S less, Some psi => ask radius less (psi :: members)
    | _, _ => members
    end.

  (** The policies that one update adds are apart, so a cover of the class limits their number. *)
  Lemma ask_ends radius eps b old : (forall phi, eps <= radius phi) ->
    covering_at_most (@rho Phi) eps everything b ->
    forall fuel added, separated rho eps everything added -> b < INR (length added + fuel) ->
    update rho radius (added ++ old) (ask radius fuel (added ++ old)).
  Proof.
    intros wide cover. induction fuel; intros added A enough.
    - rewrite Nat.add_0_r in enough. pose proof (few_apart _ _ _ _ A cover). lra.
    - simpl. specialize (sound radius (added ++ old)).
      destruct oracle as [psi|]; [|now constructor]. apply (oracle_names _ _ psi); auto.
      apply (IHfuel (psi :: added)); [|now rewrite <- plus_n_Sm in enough]. constructor; auto.
      apply Forall_forall. intros phi member _ _. apply Rnot_le_lt. intros near. apply sound.
      exists phi. specialize (wide phi). split; [auto with datatypes | lra].
  Qed.

  (** The list has the newest policy first, so the one activated first wins a tie. *)
  Fixpoint first_best (value : Phi -> extended) (first : Phi) (rest : list Phi) : Phi :=
    match rest with
    | nil => first
    | next :: rest => let other := first_best value next rest in
                      if decide (at_most (value first) (value other)) then other else first
    end.

  Lemma first_best_spec value rest : forall first, In (first_best value first rest) (first :: rest) /\
    forall phi, In phi (first :: rest) -> at_most (value phi) (value (first_best value first rest)).
  Proof.
    assert (total : forall x y, ~ at_most x y -> at_most y x)
      by (intros [] []; simpl; tauto || lra).
    assert (refl : forall x, at_most x x) by (intros []; simpl; auto with real).
    induction rest as [|next rest IH]; intros first; cbn [first_best].
    - split; [left; auto | intros ? [<- | []]; auto].
    - destruct (IH next) as [member largest].
      destruct decide; (split; [auto with datatypes | intros phi [<- | ?]]);
        eauto using at_most_trans.
  Qed.

  Variable fuel : nat.

  Definition decision (t : nat) (r : run Phi) : Phi * list Phi :=
    let old := before (active r) t in
    let new := if decide (every_step = true \/ starts (played r) t)
      then ask (diam_f k r t) fuel old else old in
    (if decide (starts (played r) t) then first_best (Index k r t) (hd some new) (tl new)
     else played r (pred t), new).

  Lemma decision_is_local t r r' :
    (forall u, (u < t)%nat ->
      played r u = played r' u /\ active r u = active r' u /\ received r u = received r' u) ->
    decision t r = decision t r'.
  Proof.
    intros E. assert (same : forall u, (u < t)%nat -> played r u = played r' u) by apply E.
    assert (S : forall u, (u <= t)%nat -> starts (played r) u = starts (played r') u).
    { intros u Hu. unfold starts. rewrite (clock_ext _ (played r')); auto.
      intros; apply same; lia. }
    assert (counts : forall phi, plays (played r) t phi = plays (played r') t phi /\
      episodes (played r) t phi = episodes (played r') t phi)
      by (split; apply count_ext; intros; now rewrite same, ?S by lia).
    unfold decision. rewrite S by auto.
    replace (before (active r) t) with (before (active r') t)
      by (destruct t; [|symmetry; apply E]; auto).
    replace (diam_f k r t) with (diam_f k r' t)
      by (extensionality phi; symmetry; unfold diam_f; f_equal; apply counts).
    replace (Index k r t) with (Index k r' t).
    - destruct (decide (starts _ _)) as [|old]; auto.
      destruct t; [destruct (old (starts_at_0 _)) | now rewrite same by auto].
    - extensionality phi. symmetry. unfold Index. f_equal; try apply counts.
      apply sum_ext. intros u Hu. now destruct (E u Hu) as (-> & _ & ->).
  Qed.

  Lemma decisions_follow r b : covering_at_most (@rho Phi) (/ INR (horizon k)) everything b ->
    b < INR fuel -> (forall t, (played r t, active r t) = decision t r) -> pzrl_mf k r every_step.
  Proof.
    intros cover enough D.
    pose proof (fun t => f_equal fst (D t)) as choose.
    pose proof (fun t => f_equal snd (D t)) as act.
    cbn [fst snd decision] in choose, act.
    assert (U : forall t, (t < horizon k)%nat -> every_step = true \/ starts (played r) t ->
      update rho (diam_f k r t) (before (active r) t) (active r t)).
    { intros t Ht due. rewrite act, decide_yes by auto.
      apply (ask_ends _ (/ INR (horizon k)) b _) with (added := nil); auto; [|constructor].
      intros phi.
      unfold diam_f. set (N := plays _ _ _). set (K := episodes _ _ _).
      assert (INR (Nat.max 1 N) <= INR (horizon k))
        by (assert (N <= t)%nat by apply count_bound; apply le_INR; lia).
      rewrite <- (Rmult_1_l (/ _)). apply div_le; [apply lt_0_INR; lia|].
      generalize (diameter_above V N K) (diameter_pos V N K). nra. }
    split; auto.
    - intros t _ not_due. now rewrite act, decide_no.
    - intros t Ht new. specialize (choose t). rewrite <- act, decide_yes in choose by auto.
      destruct (update_covers _ _ _ _ (U t Ht (or_intror new)) some) as (phi & member & _).
      rewrite choose. destruct (active r t); [destruct member | apply first_best_spec].
    - intros t _ old. now rewrite choose, decide_no.
  Qed.
End Program.

(** [pay t phi] is the reward if phi is played at time t. A choice depends on earlier ones alone. *)
Lemma runs_exist {Phi : policy_class} k every_step oracle :
  valid k -> inhabited Phi -> is_oracle (@rho Phi) oracle ->
  (forall eps, 0 < eps -> exists b, covering_at_most (@rho Phi) eps everything b) ->
  exists (p : (nat -> Phi -> R) -> nat -> Phi) members,
    (forall pay, pzrl_mf k (Build_run Phi (p pay) (members pay) (fun t => pay t (p pay t)))
      every_step) /\
    forall t pay pay', (forall u phi, (u < t)%nat -> pay u phi = pay' u phi) -> p pay t = p pay' t.
Proof.
  intros V [some] sound bounded.
  destruct (bounded (/ INR (horizon k))) as [b cover]; [apply Rinv_0_lt_compat, lt_0_INR, V|].
  destruct (large_nat b) as [fuel enough], (recursion (some, @nil Phi)) as [solve fixed].
  pose (F (pay : nat -> Phi -> R) t (h : nat -> Phi * list Phi) :=
    decision k every_step some oracle fuel t
    (Build_run Phi (fun u => fst (h u)) (fun u => snd (h u)) (fun u => pay u (fst (h u))))).
  assert (E : forall pay t, solve (F pay) t = F pay t (solve (F pay))).
  { intros pay. apply fixed. intros t h h' same. apply decision_is_local. intros u Hu. simpl.
    now rewrite same. }
  exists (fun pay t => fst (solve (F pay) t)), (fun pay t => snd (solve (F pay) t)). split.
  - intros pay. apply (decisions_follow k V every_step some oracle sound fuel _ b); auto.
    intros t. cbn [played active]. rewrite <- surjective_pairing. apply E.
  - intros t pay pay' same. f_equal. induction t as [t IH] using lt_wf_ind. rewrite !E.
    apply decision_is_local. intros u Hu. simpl. rewrite IH, same; auto. intros. apply same. lia.
Qed.

Theorem some_agent : agents_exist.
Proof.
  intros X Policy k P distance oracle every_step V some sound bounded.
  destruct (@runs_exist (class_of k P distance) k every_step oracle)
    as (p & members & runs & local); auto.
  pose (pay (w : trajectory X) t phi := earned (mdp_of P) (act P phi) (w t)).
  exists (Build_agent X Policy (fun w => p (pay w)) (fun w => members (pay w))). split.
  - intros t w v A. apply local. intros u phi Hu. unfold pay. now rewrite A by lia.
  - intros w. apply (runs (pay w)).
Qed.
