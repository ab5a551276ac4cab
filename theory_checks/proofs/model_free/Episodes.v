(** What doubling does to one policy's counts. *)
From PZRL Require Export probability.CountingFacts model_free.Algorithm.
Local Open Scope nat_scope.

Lemma clock_ext {Policy} (p q : nat -> Policy) t :
  (forall u, (u < t)%nat -> p u = q u) -> clock p t = clock q t.
Proof.
  induction t; intros E; auto. cbn [clock]. rewrite IHt, E by auto. unfold plays.
  rewrite (count_ext t _ (fun u => q u = q t)); auto. intros u Hu. now rewrite E by auto.
Qed.

Lemma starts_at_1 {Policy} (p : nat -> Policy) : starts p 1.
Proof. apply le_n. Qed.

Section Doubling.
  Context {Policy : Type} (played : nat -> Policy) (T : nat).
  Hypothesis persistent : episodic played T.
  Notation N := (plays played).
  Notation K := (episodes played).

  (** The steps that are left of phi's episode. *)
  Definition remaining t phi : nat :=
    match t with
    | O => 0
    | S u => if decide (played u = phi) then snd (clock played t) - fst (clock played t) else 0
    end.

  Lemma starts_at_0 : starts played 0.
  Proof. apply Nat.le_refl. Qed.

  Lemma nothing_remains t phi : starts played t -> remaining t phi = 0.
  Proof. unfold starts, remaining. destruct t; cases; lia. Qed.

  Lemma one_step t phi : t < T ->
    starts played t /\ played t = phi /\ N (S t) phi = S (N t phi) /\ K (S t) phi = S (K t phi) /\
      S (remaining (S t) phi) = episode_length (N t phi)
    \/ N t phi <= N (S t) phi /\ K (S t) phi = K t phi /\
      N (S t) phi + remaining (S t) phi = N t phi + remaining t phi.
  Proof.
    intros Ht. unfold plays at 1 5 6, episodes at 1 3. cbn [count remaining clock].
    fold (N t phi) (K t phi). destruct (decide (starts played t)) as [new | old].
    - rewrite (nothing_remains t) by auto. destruct (decide (played t = phi)) as [<- | other].
      + left. rewrite decide_yes by auto. repeat split; auto; try lia. unfold starts in new.
        destruct (clock played t) as [h H]. rewrite Compare_dec.leb_correct by auto.
        unfold episode_length. cbn [fst snd]. lia.
      + right. rewrite decide_no by tauto. lia.
    - right. rewrite (decide_no (_ /\ _)) by tauto.
      destruct t; [destruct (old starts_at_0)|]. rewrite (persistent t) by auto.
      unfold remaining, starts in *. destruct (clock played (S t)) as [h H]. cbn [fst snd] in *.
      rewrite Compare_dec.leb_correct_conv by lia. cbn [fst snd]. cases; lia.
  Qed.

  (** A played policy was last chosen at some time u, and its plays are on their way to double. *)
  Lemma last_choice t phi : t <= T ->
    N t phi + remaining t phi = 0 /\ K t phi = 0 \/
    exists u, u < t /\ starts played u /\ played u = phi /\ K t phi = S (K u phi) /\
      N u phi < N t phi /\ N t phi + remaining t phi = 2 ^ K u phi /\
      N u phi + episode_length (N u phi) = 2 ^ K u phi.
  Proof.
    induction t; intros Ht; [left; auto|]. specialize (IHt ltac:(lia)).
    destruct (one_step t phi Ht) as [(new & same & ? & ? & ?) | step].
    - right. exists t. rewrite (nothing_remains t) in IHt by auto. unfold episode_length in *.
      destruct IHt as [[? E] | (u & _ & _ & _ & E & ?)]; rewrite E in *; cbn [Nat.pow];
        repeat split; auto; lia.
    - destruct IHt as [? | (u & ? & ? & ? & ?)]; [left; lia | right].
      exists u. repeat split; auto; lia.
  Qed.

  Lemma plays_at_a_start t phi : t <= T -> starts played t -> 1 <= N t phi ->
    exists j, N t phi = 2 ^ j /\ K t phi = S j.
  Proof.
    intros Ht new some. pose proof (nothing_remains t phi new).
    destruct (last_choice t phi Ht) as [? | (u & ?)]; [|exists (K u phi)]; lia.
  Qed.

  Lemma episodes_exactly t phi : t <= T -> 1 <= N t phi -> K t phi = 1 + Nat.log2_up (N t phi).
  Proof.
    intros Ht some. destruct (last_choice t phi Ht) as [? | (u & _ & _ & _ & -> & facts)]; [lia|].
    unfold episode_length in facts. destruct (K u phi) as [|j]; cbn [Nat.pow] in facts.
    - replace (N t phi) with 1 by lia. reflexivity.
    - rewrite (Nat.log2_up_unique _ (S j)); cbn [Nat.pow pred]; lia.
  Qed.

  Lemma episodes_at_most phi : K T phi <= 1 + Nat.log2_up T.
  Proof.
    destruct (N T phi) eqn:E.
    - destruct (last_choice T phi) as [? | (u & ?)]; lia.
    - rewrite episodes_exactly by lia. apply le_n_S, Nat.log2_up_le_mono, count_bound.
  Qed.
End Doubling.
