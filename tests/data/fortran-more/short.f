C     INTEGER*2 AND LOGICAL*1, AS NUMBERS, AS CHARACTERS AND AS BYTES
      IMPLICIT INTEGER*2 (H)
      LOGICAL*1 L(11), B(4), FLAG
      INTEGER*2 K, ODD(23)
      INTEGER WORD, WORDS(3)
      CHARACTER*12 CARD
      DIMENSION H(2, 0:2), HALF(2)
      COMMON /C/ HA, HB, FLAG, N
      EQUIVALENCE (WORD, B, HALF), (WORDS, L(1))
      PARAMETER (HP = 3)
      DATA H /5*-7, 32767/, K /2HOK/
      DATA ODD /1H<, 21*1H-, 1H>/
      CARD = 'HELLO; WORLD'
      READ (CARD, '(11A1)') L
      WRITE (6, '(1X, 11A1, 1X, 2A4, A3, 23A)') L, WORDS(1), WORDS(2),
     +   K, ODD
      READ (CARD, '(A1, A4, A)') HA, HB, K
      WRITE (6, '(3I7, 3A2, Z5)') HA, HB, K, HA, HB, K, H(1, 0)
      WORD = 0
      B(1) = L(2)
      PRINT *, WORD, HALF
      WORD = -65535
      PRINT *, HALF, H, HALF(1) + HP, HALF(1) + 1
      DO 1 K = 1, 2
    1 H(K, 1) = 2.9*K
      CALL TWICE(H(2, 0), HP)
      WRITE (6, '(I4)') H(2, 1), K
      CALL SHOW(8HABCDEFGH, 3)
      CALL SHOW(L(2), 4)
      HA = 1
      HB = 2
      N = 9
      FLAG = HA .LT. HB
      CALL SHARED
      WRITE (1) H, FLAG, N
      REWIND 1
      READ (1) HA, HB
      CLOSE (1, STATUS='DELETE')
      CARD = '-12 F 34 T'
      READ (CARD, *) K, FLAG
      PRINT *, HA, HB, K, FLAG, HNEXT(K), MOD(K, HP) + 0
      READ (CARD, '(5X, I3, L2)') K, FLAG
      WRITE (6, '(I3, L2)') K, FLAG
      END
      SUBROUTINE TWICE(H, N)
      INTEGER*2 N, H(N)
      DO 1 I = 1, N
    1 H(I) = 2*H(I)
      END
      SUBROUTINE SHOW(L, N)
      LOGICAL*1 L(1)
      WRITE (6, '(9A2)') (L(I), I = 1, N)
      END
      SUBROUTINE SHARED
      LOGICAL*1 FLAG
      COMMON /C/ BOTH, FLAG, N
      INTEGER BOTH
      PRINT *, BOTH, FLAG, N
      END
      INTEGER*2 FUNCTION HNEXT(K)
      INTEGER*2 K, ODD(23)
      HNEXT = K + 1
      END
