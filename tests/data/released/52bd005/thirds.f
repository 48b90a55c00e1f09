      DOUBLE PRECISION D
      DO 10 I = 1, 2
         READ (5,100) X
         S = HALF(RECIP(X))
         D = 0.5D0/X
   10 WRITE (6,101) S, D
      STOP
  100 FORMAT (F5.0)
  101 FORMAT (1X,F10.7,F19.16)
      END
