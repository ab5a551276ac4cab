(** Algorithm 1 as a program, for any radii, indices and oracle. So its runs exist. *)
From Coq Require Import Classical_Prop FunctionalExtensionality.
From PZRL Require Import model_free.EndToEnd.
From PZRL Require Export model_free.ExistenceStatement model_free.Plays.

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

Definition same_before {B} (t : nat) (p q : nat -> B) : Prop := forall u, (u < t)%nat -> p u = q u.

(** [F w p t] depends only on the states w up to time t, and on the policies p before it. *)
Definition of_the_past {X Policy B} (F : trajectory X -> (nat -> Policy) -> nat -> B) : Prop :=
  forall t w v p q, agree t w v -> same_before t p q -> F w p t = F v q t.

Lemma same_starts {Policy} (p q : nat -> Policy) t u :
  same_before t p q -> (u <= t)%nat -> starts p u = starts q u.
Proof. intros same ?. unfold starts. rewrite (clock_ext p q); auto. intros. apply same. lia. Qed.

Section Program.
  Context {Policy : Type} {distance : Policy -> Policy -> R} (metric : is_metric distance).
  Context {oracle : (Policy -> R) -> list Policy -> option Policy}.
  Context (sound : is_oracle distance oracle) (some : Policy) (every_step : bool).
  Context {eps b : R} (cover : covering_at_most distance eps everything b).

  Fixpoint ask (ball : Policy -> R) (fuel : nat) (members : list Policy) : list Policy :=
    match fuel, oracle ball members with
    | S less, Some psi => ask ball less (psi :: members)
    | _, _ => members
    end.

  (** The policies that one update adds are new, so their balls are wide and they are apart.
      The cover limits their number. *)
  Lemma ask_ends ball old :
    (forall phi, 0 <= ball phi) -> (forall phi, ~ In phi old -> eps <= ball phi) ->
    forall fuel added, separated distance eps everything added ->
    (forall phi, In phi added -> ~ In phi old) -> b < INR (length added + fuel) ->
    update distance ball (added ++ old) (ask ball fuel (added ++ old)).
  Proof.
    intros sign wide. induction fuel; intros added A new enough.
    - rewrite Nat.add_0_r in enough. pose proof (few_apart _ _ _ _ A cover). lra.
    - simpl. specialize (sound ball (added ++ old)).
      destruct oracle as [psi|]; [|now constructor]. apply (oracle_names _ _ psi); auto.
      apply (IHfuel (psi :: added)); [| |now rewrite <- plus_n_Sm in enough].
      + constructor; auto. apply Forall_forall. intros phi member _ _.
        apply Rnot_le_lt. intros near. apply sound. exists phi.
        specialize (wide phi (new phi member)). split; [auto with datatypes | lra].
      + intros phi [<- | ?]; auto. intros member. apply sound. exists psi.
        rewrite (metric_self _ metric). auto with datatypes.
  Qed.

  (** The list has the newest policy first, so the one activated first wins a tie. *)
  Fixpoint first_best (value : Policy -> extended) (first : Policy) (rest : list Policy) : Policy :=
    match rest with
    | nil => first
    | next :: rest => let other := first_best value next rest in
                      if decide (at_most (value first) (value other)) then other else first
    end.

  Lemma first_best_spec value rest : forall first,
    In (first_best value first rest) (first :: rest) /\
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

  (** The policy and the active set at time t. *)
  Definition decision fuel ball value (p : nat -> Policy) members t : Policy * list Policy :=
    let old := before members t in
    let new := if decide (every_step = true \/ starts p t) then ask ball fuel old else old in
    (if decide (starts p t) then first_best value (hd some new) (tl new) else p (pred t), new).

  Lemma decision_is_local fuel ball value t p q members members' :
    same_before t p q -> same_before t members members' ->
    decision fuel ball value p members t = decision fuel ball value q members' t.
  Proof.
    intros same same'. unfold decision. rewrite (same_starts p q t t same) by auto.
    replace (before members t) with (before members' t)
      by (destruct t; [|symmetry; apply same']; auto).
    destruct (decide (starts _ _)) as [|old]; auto.
    destruct t; [destruct (old (starts_at_0 _)) | now rewrite same by auto].
  Qed.

  Definition wide_until_played (p : nat -> Policy) (ball : nat -> Policy -> R) : Prop :=
    forall t phi, 0 <= ball t phi /\ (plays p t phi = O -> eps <= ball t phi).

  Lemma decisions_follow fuel ball value p members : b < INR fuel -> wide_until_played p ball ->
    (forall t, (p t, members t) = decision fuel (ball t) (value t) p members t) ->
    forall T, algorithm_1 distance every_step T ball value p members.
  Proof.
    intros enough wide D.
    pose proof (fun t => f_equal fst (D t)) as choose.
    pose proof (fun t => f_equal snd (D t)) as act.
    cbn [fst snd decision] in choose, act. induction T as [T earlier] using lt_wf_ind.
    assert (U : forall t, (t < T)%nat -> every_step = true \/ starts p t ->
      update distance (ball t) (before members t) (members t)).
    { intros t Ht due. rewrite act, decide_yes by auto.
      apply ask_ends with (added := nil); auto; [apply wide | | constructor].
      intros phi new. apply wide, NNPP. intros seen.
      destruct (count_first t (fun u => p u = phi)) as (u & ? & <- & _);
        [unfold plays in seen; lia|].
      apply new, (played_stays_active (earlier t Ht)). lia. }
    split; auto.
    - intros t _ not_due. now rewrite act, decide_no.
    - intros t Ht new. specialize (choose t). rewrite <- act, decide_yes in choose by auto.
      destruct (update_covers _ _ _ _ (U t Ht (or_intror new)) some) as (phi & member & _).
      rewrite choose. destruct (members t); [destruct member | apply first_best_spec].
    - intros t _ old. now rewrite choose, decide_no.
  Qed.

  Lemma runs_exist {X : space} ball value :
    of_the_past ball -> of_the_past value -> (forall w p, wide_until_played p (ball w p)) ->
    exists a : agent X Policy, adapted (choice a) /\ forall w T, let p := choice a w in
      algorithm_1 distance every_step T (ball w p) (value w p) p (active_set a w).
  Proof.
    intros ball_known value_known wide.
    destruct (large_nat b) as [fuel enough], (recursion (some, @nil Policy)) as [solve fixed].
    pose (F w t (h : nat -> Policy * list Policy) := let p u := fst (h u) in
      decision fuel (ball w p t) (value w p t) p (fun u => snd (h u)) t).
    assert (local : forall t w v h h', agree t w v -> same_before t h h' -> F w t h = F v t h').
    { intros t w v h h' A same. unfold F.
      assert (same_before t (fun u => fst (h u)) (fun u => fst (h' u))) as S
        by (intros u ?; now rewrite same).
      rewrite (ball_known t w v _ _ A S), (value_known t w v _ _ A S).
      apply decision_is_local; auto. intros u ?. now rewrite same. }
    assert (E : forall w t, solve (F w) t = F w t (solve (F w)))
      by (intros w; apply fixed; intros; now apply local).
    exists (Build_agent X Policy (fun w t => fst (solve (F w) t)) (fun w t => snd (solve (F w) t))).
    cbn [choice active_set]. split.
    - intros t w v A. f_equal. induction t as [t IH] using lt_wf_ind. rewrite !E.
      apply local; auto. intros u Hu. apply IH; auto. intros ? ?. apply A. lia.
    - intros w. apply (decisions_follow fuel); auto.
      intros t. rewrite <- surjective_pairing. apply E.
  Qed.
End Program.

(** No gap exceeds 1, so the zooming cover at the scale 1 is a cover of the whole class. *)
Lemma coarsest_cover {Phi L c d c_z1 c_z2} : lipschitz Phi L -> zooming Phi c d c_z1 c_z2 ->
  exists b, covering_at_most (@rho Phi) (1 / c) everything b.
Proof.
  intros class [_ Z]. destruct (Z 1 ltac:(lra)) as [_ (sets & [small all] & size)].
  eexists. exists sets. repeat split; eauto. intros phi _. apply all, (gap_range class).
Qed.

(** * PZRL-MF *)

Lemma same_counts {Policy} (p q : nat -> Policy) t phi : same_before t p q ->
  plays p t phi = plays q t phi /\ episodes p t phi = episodes q t phi.
Proof.
  intros same.
  split; apply count_ext; intros; now rewrite same, ?(same_starts p q t) by (auto; lia).
Qed.

Theorem some_agent : mf_agents_exist.
Proof.
  intros X Policy k P distance oracle every_step d c_z1 c_z2 V class%class_is_lipschitz Z.
  intros [some] sound. destruct (coarsest_cover class Z) as [b cover].
  pose (r (w : trajectory X) p := Build_run (class_of k P distance) p (fun _ => nil)
    (fun t => earned (mdp_of P) (act P (p t)) (w t))).
  destruct (runs_exist (class_metric _ _ class) sound some every_step cover
    (fun w p => diam_f k (r w p)) (fun w p => Index k (r w p))) as (a & past & runs).
  - intros t w v p q _ same. extensionality phi. unfold diam_f. f_equal; now apply same_counts.
  - intros t w v p q A same. extensionality phi. unfold Index. f_equal; try now apply same_counts.
    apply sum_ext. intros u Hu. simpl. now rewrite same, A by lia.
  - intros w p t phi. split; [left; apply (diameter_pos V)|]. intros new.
    unfold diam_f. cbn [played r]. rewrite new. pose proof (valid_L_J _ V).
    pose proof (diameter_above V 0 (episodes p t phi)) as D. simpl INR in D.
    apply div_le; unfold c_z; simpl in *; nra.
  - exists a. split; [exact past | intros w; apply runs].
Qed.
